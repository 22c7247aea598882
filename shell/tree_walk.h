// fs::walk for commands: whatever fails gets an error line, and the walk goes on.
#pragma once

#include "fs/walk.h"
#include "shell/command.h"

namespace shell {

// Calls visit(entry, path, depth), as fs::Visitor describes. An error line names the entry by
// `prefix` and its path below `top`.
template <class Visit>
Result<void> walk_below(Context& context, const fs::Location& top, StringView prefix, Visit visit) {
    struct Reporter final : fs::Visitor {
        Reporter(Context& context, StringView prefix, Visit& action)
            : context(context), prefix(prefix), action(action) {}

        Result<void> visit(const fs::Entry& entry, StringView path, usize depth) override {
            const Result<void> result = action(entry, path, depth);
            if (result || fs::ends_walk(result.error()))
                return result;
            damaged(path, result.error());
            return {};
        }
        void damaged(StringView path, const Error& error) override {
            context.report(prefix, path, error);
        }

        Context& context;
        StringView prefix;
        Visit& action;
    } reporter(context, prefix, visit);

    TRY(require_directory(top));
    return fs::walk(*top.volume, top.entry.node, reporter);
}

} // namespace shell
