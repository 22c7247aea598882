#include "shell/batch.h"

#include "fs/names.h"
#include "kernel/task.h"
#include "shell/config_line.h"
#include "shell/execute.h"
#include "shell/line_editor.h"
#include "shell/listing.h"
#include "shell/script.h"
#include "shell/wildcard.h"

namespace shell {
namespace {

// DOS asks whether a directory exists by asking for NUL in it.
[[gnu::noinline]] Result<bool> exists(StringView path, StringView directory) {
    if (is_program(path, "NUL", ""))
        path = path.substr(0, last_name_start(path));
    StringList found;
    TRY(has_wildcard(path) ? expand(path, directory, found) : found.push_back(path));
    fs::Location place;
    return static_cast<bool>(fs::locate(found[0], directory, place));
}

class Batch {
public:
    explicit Batch(Context& context) : context_(context) {}

    Result<void> run(StringView path, Span<const StringView> arguments) {
        lines_ = TRY(context_.about(path, read_script(path, context_.directory)));
        TRY(parameters_.push_back(path));
        for (const StringView argument : arguments)
            TRY(parameters_.push_back(argument));
        while (next_ < lines_.size()) {
            const usize index = next_++;
            as_script_line(context_, path, index, [&] { return obey(lines_[index]); });
            if (const Result<void> going_on = tasks::checkpoint(); !going_on)
                return last_failed_ ? Result<void>{} : going_on; // one "cancelled" is enough
        }
        return {};
    }

private:
    Result<void> obey(StringView recorded) {
        text_.clear();
        substitute(text_, recorded, parameters_.span());
        StringView line = text_.view().trimmed();
        const bool quiet = line.starts_with("@");
        line = line.substr(quiet ? 1 : 0).trimmed();
        if (line.starts_with(":") || is_remark(line))
            return {};
        if (text_.overflowed())
            return Error{Errc::over_limit, "line is longer than {} bytes", LineEditor::max_length};
        if (context_.echoes_lines && !quiet) {
            context_.errors.start_line();
            context_.errors.write("+ "); // no prompt, which a script on COM1 would take for the end
            fs::write_safe(context_.errors, line);
            context_.errors.put('\n');
        }
        return obey_command(line);
    }

    Result<void> obey_command(StringView line) {
        while (true) {
            StringView rest = line;
            const StringView word = take_word(rest);
            if (word.equals_ignoring_case("GOTO"))
                return go_to(take_word(rest));
            if (word.equals_ignoring_case("IF")) {
                if (!TRY(take_condition(rest)))
                    return {};
            } else if (!word.equals_ignoring_case("CALL")) {
                break;
            }
            line = rest;
        }
        run_line(line, context_);
        last_failed_ = context_.failed;
        return {};
    }

    Result<bool> take_condition(StringView& text) {
        StringView rest = text;
        const bool negated = take_word(rest).equals_ignoring_case("NOT");
        text = rest = negated ? rest : text;
        const StringView word = take_word(text);
        if (word.equals_ignoring_case("EXIST"))
            return TRY(exists(take_word(text), context_.directory)) != negated;
        if (word.equals_ignoring_case("ERRORLEVEL"))
            return (TRY(parse_number(take_word(text))) <= error_level()) != negated;

        StringView left = rest.substr(0, rest.find('='));
        if (!rest.substr(left.size()).starts_with("=="))
            return Error{Errc::invalid_argument, "IF takes EXIST PATH, ERRORLEVEL N or A==B"};
        text = rest.substr(left.size() + 2);
        return (take_word(left) == take_word(text)) != negated;
    }

    u32 error_level() const { return max<u32>(context_.exit_code, last_failed_ ? 1 : 0); }

    // As in DOS, a missing label ends the file: what follows was not meant to be run.
    Result<void> go_to(StringView label) {
        label = label.substr(label.starts_with(":") ? 1 : 0);
        for (next_ = 0; next_ < lines_.size(); next_++) {
            StringView line = lines_[next_].trimmed();
            if (!line.starts_with(":"))
                continue;
            line = line.substr(1);
            if (take_word(line).equals_ignoring_case(label))
                return {};
        }
        return context_.fail(label, {Errc::not_found, "no such label"});
    }

    Context& context_;
    StringList lines_;
    Vector<StringView> parameters_;
    usize next_ = 0;
    bool last_failed_ = false;
    Text<LineEditor::max_length> text_;
};

} // namespace

Result<void> run_batch(Context& context, StringView path, Span<const StringView> arguments) {
    if (context.batch_depth == max_batch_depth)
        return Error{Errc::over_limit, "batch files are nested more than {} deep", max_batch_depth};
    const Box<Batch> batch = TRY(make_box<Batch>(context));
    context.batch_depth++;
    const Result<void> result = batch->run(path, arguments);
    context.batch_depth--;
    return result;
}

} // namespace shell
