// What a command is, and what it is given. To add a family of commands, write one file in
// shell/commands/ that ends with a table and a Family:
//
//     constexpr Command commands[] = {{"greet", "NAME", "say hello", greet, 1, 1}};
//     const Family family{"Manners", commands};
#pragma once

#include "fs/path.h"

namespace shell {

namespace colour {
inline constexpr StringView plain = "\x1b[m";
inline constexpr StringView heading = "\x1b[1m";
inline constexpr StringView faint = "\x1b[90m";
inline constexpr StringView error = "\x1b[91m";
inline constexpr StringView prompt = "\x1b[92m";
inline constexpr StringView directory = "\x1b[94m";
inline constexpr StringView link = "\x1b[96m";
} // namespace colour

// Where a command's text goes.
class Output : public Writer {
public:
    // Ends the line, if one has been begun.
    virtual void start_line() = 0;
    // Takes an ANSI colour sequence. Only the screen shows colours.
    virtual void set_colour(StringView /*shade*/) {}
    // Tells a script on COM1 what the text around this point is: see docs/shell.md.
    virtual void mark(StringView /*word*/) {}

    void repeat(char c, usize count) {
        for (usize i = 0; i < count; i++)
            put(c);
    }
    void write_in(StringView shade, StringView text) {
        set_colour(shade);
        write(text);
        set_colour(colour::plain);
    }

protected:
    ~Output() = default;
};

// Passes everything on, to a place that > can change.
class RedirectableOutput final : public Output {
public:
    explicit RedirectableOutput(Output& first_target) : target(&first_target) {}
    void write(StringView text) override { target->write(text); }
    void start_line() override { target->start_line(); }
    void set_colour(StringView shade) override { target->set_colour(shade); }
    void mark(StringView word) override { target->mark(word); }

    Output* target;
};

class FileOutput;

struct Context {
    struct Origin {
        StringView file;
        usize line = 0; // 0 for a line that was typed
    };

    Output& errors;          // the console, or a job's held output; never redirected
    fs::PathText& directory; // the current one, as a Location's path
    bool in_background = false;
    Span<const StringView> arguments{}; // after the command's name, with wildcards expanded
    StringView name{};                  // the first word
    StringView tail{};                  // the rest as it was typed, less redirections
    RedirectableOutput out{errors};
    Ref<File> input{};            // after <
    FileOutput* output = nullptr; // after > or >>: where `out` leads
    Origin origin{};
    usize batch_depth = 0;
    bool echoes_lines = true; // until `echo off`
    bool failed = false;
    u8 exit_code = 0;   // the last DOS program's, until a command fails
    u64 bytes_read = 0; // for the progress bar and `jobs`

    // Prints "error: SUBJECT: cause" and marks the command as failed. The command may go on.
    void report(StringView subject, const Error& error);
    // The same, about `name` in the directory `parent`.
    void report(StringView parent, StringView name, const Error& error);
    // Prints "error: MESSAGE", for what an Error's fixed text cannot say.
    void report(StringView message);
    // Reports an Error, for `return context.fail(path, error)`. The shell does not print it again.
    Error fail(StringView subject, const Error& error);
    // Passes a result on, reporting it first if it is an Error: TRY(context.about(path, ...)).
    template <class T>
    Result<T> about(StringView subject, Result<T> result) {
        if (!result)
            return fail(subject, result.error());
        return result;
    }

    // fs::locate from the current directory, with a failure reported.
    Result<void> locate(StringView path, fs::Location& found,
                        fs::LastLink last_link = fs::LastLink::follow);
    // An argument as a number, or `otherwise` if there are not that many. A failure is reported.
    Result<u64> number(usize index, u64 otherwise);

    // Calls action(path, location) for each argument, or for the current directory if there is
    // none. A path that fails is reported, and the rest still get their turn.
    template <class Action>
    Result<void> for_each_path(Action action, fs::LastLink last_link = fs::LastLink::follow) {
        const StringView here[] = {directory};
        fs::Location found;
        for (const StringView path : arguments.empty() ? here : arguments) {
            Result<void> result = fs::locate(path, directory, found, last_link);
            if (result)
                result = action(path, found);
            if (!result && result.error().code == Errc::cancelled)
                return result;
            if (!result)
                report(path, result.error());
        }
        return {};
    }
};

inline constexpr usize any_number = ~usize{0};

struct Command {
    StringView name;
    StringView usage;   // the arguments, such as "FILE [OFFSET]"
    StringView summary; // a few words, in lower case
    // The shell prints a returned Error, unless it came from Context::fail.
    Result<void> (*run)(Context& context);
    usize min_arguments = 0;
    usize max_arguments = 0;
    StringView details{}; // more for `help NAME`: whole lines
    bool keeps_wildcards = false;
};

// Defining one at namespace scope makes its commands known to the shell.
class Family : Pinned {
public:
    Family(StringView title, Span<const Command> commands);

    static const Family* first(); // in the order of their titles
    const Family* next() const { return next_; }
    StringView title() const { return title_; }
    Span<const Command> commands() const { return commands_; }

private:
    StringView title_;
    Span<const Command> commands_;
    mutable const Family* next_ = nullptr;
};

Result<const Command*> find_command(StringView name);
void print_summary(Writer& out, const Command& command);
void print_help(Writer& out, const Command& command);

inline constexpr Error file_ends_early{Errc::damaged, "file ends before its recorded size"};

inline Result<void> require_directory(const fs::Location& place) {
    if (place.entry.node.kind != fs::Kind::directory)
        return Error{Errc::not_a_directory, "not a directory"};
    return {};
}

// True for "E:" and the like.
constexpr bool is_drive_name(StringView word) {
    return word.size() == 2 && is_letter(word[0]) && word[1] == ':';
}

} // namespace shell
