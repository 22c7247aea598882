#include "shell/command.h"

#include "fs/names.h"
#include "shell/file_output.h"

namespace shell {
namespace {

const Family* first_family = nullptr;

// The cause of an Error that has been printed. Only its address matters.
constexpr char already_reported[] = "failed";

// What people type from habit.
constexpr struct {
    StringView name;
    const char* answer;
} other_shells[] = {
    {"cp", "unknown command (try `copy`)"},       {"mv", "unknown command (try `ren`)"},
    {"rm", "unknown command (try `del`)"},        {"pwd", "unknown command (try `cd`)"},
    {"man", "unknown command (try `help`)"},      {"exit", "unknown command (try `poweroff`)"},
    {"quit", "unknown command (try `poweroff`)"},
};

bool comes_before(StringView a, StringView b) {
    usize i = 0;
    while (i < a.size() && i < b.size() && to_upper(a[i]) == to_upper(b[i]))
        i++;
    return i < b.size() && (i == a.size() || to_upper(a[i]) < to_upper(b[i]));
}

void begin_error(Context& context) {
    context.failed = true;
    context.exit_code = 0;
    context.errors.mark("error");
    context.errors.start_line();
    context.errors.write_in(colour::error, "error: ");
    if (context.origin.line != 0) {
        fs::write_safe(context.errors, context.origin.file);
        print(context.errors, ": line {}: ", context.origin.line);
    }
}

} // namespace

void Context::report(StringView message) {
    begin_error(*this);
    print(errors, "{}\n", message);
    errors.mark("output");
}

void Context::report(StringView subject, const Error& error) {
    if (error.cause == static_cast<const char*>(already_reported))
        return;
    if (error.code == Errc::cancelled && output != nullptr && output->failed())
        return; // it was the failure to write that stopped the command, and that will be reported
    begin_error(*this);
    if (!subject.empty() && error.code != Errc::cancelled) {
        fs::write_safe(errors, subject);
        errors.write(is_drive_name(subject) ? " " : ": ");
    }
    print(errors, "{}\n", error);
    errors.mark("output");
}

void Context::report(StringView parent, StringView name, const Error& error) {
    fs::PathText path(parent);
    if (name.starts_with("/"))
        name = name.substr(1);
    if (!parent.ends_with("/") && !parent.ends_with("\\") && (!name.empty() || parent.empty()))
        path.put('/');
    path.write(name);
    report(path, error);
}

Error Context::fail(StringView subject, const Error& error) {
    report(subject, error);
    return {error.code, already_reported};
}

Result<void> Context::locate(StringView path, fs::Location& found, fs::LastLink last_link) {
    return about(path, fs::locate(path, directory, found, last_link));
}

Result<u64> Context::number(usize index, u64 otherwise) {
    if (index >= arguments.size())
        return otherwise;
    return about(arguments[index], parse_number(arguments[index]));
}

Family::Family(StringView title, Span<const Command> commands)
    : title_(title), commands_(commands) {
    const Family** link = &first_family;
    while (*link != nullptr && !comes_before(title, (*link)->title_))
        link = &(*link)->next_;
    next_ = replace(*link, this);
}

const Family* Family::first() {
    return first_family;
}

void print_summary(Writer& out, const Command& command) {
    Text<80> form;
    print(form, "{} {}", command.name, command.usage);
    print(out, "{:34}  {}\n", form, command.summary);
}

void print_help(Writer& out, const Command& command) {
    print_summary(out, command);
    out.write(command.details);
}

Result<const Command*> find_command(StringView name) {
    for (const Family* family = Family::first(); family != nullptr; family = family->next())
        for (const Command& command : family->commands())
            if (command.name.equals_ignoring_case(name))
                return &command;
    for (const auto& habit : other_shells)
        if (habit.name.equals_ignoring_case(name))
            return Error{Errc::not_found, habit.answer};
    return Error{Errc::not_found, "unknown command (`help` lists them)"};
}

} // namespace shell
