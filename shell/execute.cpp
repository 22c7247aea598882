#include "shell/execute.h"

#include "fs/drives.h"
#include "shell/wildcard.h"

namespace shell {
namespace {

Result<void> run(const ParsedLine& line, Context& context) {
    const StringView name = line.words[0];
    const bool changes_drive = is_drive_name(name); // "E:" is short for "cd E:"
    const Command& command = *TRY(context.about(name, find_command(changes_drive ? "cd" : name)));

    StringList words;
    for (usize i = changes_drive ? 0 : 1; i < line.words.size(); i++) {
        const StringView word = line.words[i];
        TRY(context.about(word, line.is_pattern[i] ? expand(word, context.directory, words)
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
    context.arguments = arguments.span();
    const Result<void> result = command.run(context);
    context.arguments = {};
    return result;
}

} // namespace

void execute(const ParsedLine& line, Context& context) {
    fs::begin_new_work();
    if (const Result<void> result = run(line, context); !result)
        context.report("", result.error());
}

} // namespace shell
