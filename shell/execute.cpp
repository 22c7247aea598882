#include "shell/execute.h"

#include "fs/create.h"
#include "fs/drives.h"
#include "shell/batch.h"
#include "shell/config_line.h"
#include "shell/dos_program.h"
#include "shell/file_output.h"
#include "shell/jobs.h"
#include "shell/wildcard.h"

namespace shell {
namespace {

Result<void> run_batch_file(Context& context) {
    return run_batch(context, context.name, context.arguments);
}

// The one place where a first word gets its meaning.
Result<const Command*> command_for(StringView name) {
    static constexpr Command batch_file{"", "", "", run_batch_file, 0, any_number, "", true};
    static constexpr Command program{"", "", "", run_dos_program, 0, any_number, "", true};
    if (is_drive_name(name)) // "E:" is short for "cd E:"
        return find_command("cd");
    if (is_program(name, "MSCDEX", ".EXE"))
        return find_command("mscdex");
    if (is_dos_program(name))
        return &program;
    if (name.substr(0, sizeof "echo." - 1).equals_ignoring_case("echo.") && !is_batch_file(name))
        return find_command("echo");
    return is_batch_file(name) ? &batch_file : find_command(name);
}

// Gives a word that is no command the extension of a program that there is.
[[gnu::noinline]] Result<void> add_extension(StringList& word, StringView directory) {
    if (command_for(word[0]))
        return {};
    fs::Location found;
    for (const StringView extension : program_extensions) {
        fs::PathText path(word[0]);
        path.write(extension);
        const Result<void> located = fs::locate(path, directory, found);
        // With a drive named, "no disc" says more than "unknown command".
        const bool names_drive = is_drive_name(word[0].substr(0, sizeof "D:" - 1));
        if (located ? found.entry.node.kind == fs::Kind::file
                    : names_drive && located.error().code != Errc::not_found)
            return word.extend_last(extension);
    }
    return {};
}

Result<void> run(const ParsedLine& line, Context& context) {
    StringList first_word;
    TRY(first_word.push_back(line.words[0]));
    TRY(add_extension(first_word, context.directory));
    const StringView name = first_word[0];
    const Command& command = *TRY(context.about(name, command_for(name)));

    if (!command.name.empty() && line.words.size() == 2 && line.words[1] == "--help") {
        print_help(context.out, command);
        return {};
    }

    StringList words;
    for (usize i = is_drive_name(name) ? 0 : 1; i < line.words.size(); i++) {
        const StringView word = line.words[i];
        TRY(context.about(word, line.is_pattern[i] && !command.keeps_wildcards
                                    ? expand(word, context.directory, words)
                                    : words.push_back(word)));
    }
    if (words.size() < command.min_arguments || words.size() > command.max_arguments) {
        Text<160> usage;
        print(usage, "too {} arguments; usage: {} {}",
              words.size() < command.min_arguments ? "few" : "many", command.name, command.usage);
        context.report(usage.view().trimmed());
        return {};
    }

    Vector<StringView> arguments;
    TRY(arguments.resize(words.size()));
    for (usize i = 0; i < words.size(); i++)
        arguments[i] = words[i];
    context.name = name;
    context.tail = {line.tail.begin(), line.tail.size()};
    context.arguments = arguments.span();
    const Result<void> result = command.run(context);
    context.name = {};
    context.arguments = {};
    return result;
}

// Points a command's input and output elsewhere for as long as it lives.
class Redirection : Pinned {
public:
    explicit Redirection(Context& context)
        : context_(context), old_input_(context.input), old_output_(context.output),
          old_target_(context.out.target) {}
    ~Redirection() {
        context_.input = old_input_;
        context_.output = old_output_;
        context_.out.target = old_target_;
    }

    Result<void> open(Redirect kind, StringView path) {
        const StringView here = context_.directory;
        if (kind == Redirect::input) {
            context_.input = TRY(fs::open(path, here));
            return {};
        }
        output_ = TRY(make_box<FileOutput>(TRY(
            kind == Redirect::append ? fs::open_to_append(path, here) : fs::create(path, here))));
        context_.out.target = context_.output = output_.get();
        path_ = path;
        return {};
    }

    // Half an output must not pass for the whole, so a command that failed leaves the file alone.
    Result<void> close() {
        if (!output_)
            return {};
        context_.output = old_output_;
        if (!output_->failed() && !context_.failed && !tasks::cancelled())
            return context_.about(path_, output_->commit());
        const Result<void> discarded = output_->discard();
        if (!discarded || tasks::cancelled() || output_->file().is_stream() ||
            output_->bytes_taken() == 0)
            return context_.about(path_, discarded);
        return context_.fail(path_, {Errc::damaged, "left as it was, since the command failed"});
    }

private:
    Context& context_;
    Ref<File> old_input_;
    FileOutput* old_output_;
    Output* old_target_;
    Box<FileOutput> output_;
    StringView path_;
};

Result<void> run_redirected(const ParsedLine& line, Context& context) {
    Redirection redirection(context);
    for (usize i = 0; i < line.targets.size(); i++)
        TRY(context.about(line.targets[i], redirection.open(line.redirects[i], line.targets[i])));
    if (const Result<void> result = run(line, context); !result)
        context.report("", result.error());
    return redirection.close();
}

Result<void> parse_and_run(StringView text, Context& context) {
    if (is_remark(text))
        return {};
    ParsedLine line = TRY(parse(without_load_high(text)));
    TRY(check_finished(line));
    if (line.background && context.in_background)
        return Error{Errc::invalid_argument, "a background job cannot start jobs"};
    if (line.background) {
        const usize number = TRY(jobs::start(moved(line), text.trimmed(), context.directory));
        print(context.errors, "[{}] started; `wait` or a later prompt brings its output\n", number);
    } else if (!line.words.empty()) {
        execute(line, context);
    }
    return {};
}

} // namespace

void run_line(StringView text, Context& context) {
    if (const Result<void> result = parse_and_run(text, context); !result)
        context.report("", result.error());
}

void execute(const ParsedLine& line, Context& context) {
    fs::begin_new_work();
    if (const Result<void> result = run_redirected(line, context); !result)
        context.report("", result.error());
}

} // namespace shell
