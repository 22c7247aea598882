// Switching the speed policies off and on.
#include "kernel/lib/policy.h"
#include "shell/command.h"

namespace shell {

namespace {

Result<void> policy(Context& context) {
    const Span<const StringView> words = context.arguments;
    const bool turn_on = words.size() == 2 && words[1].equals_ignoring_case("on");
    if (words.size() == 2 && !turn_on && !words[1].equals_ignoring_case("off"))
        return context.fail(words[1], {Errc::invalid_argument, "a policy is either on or off"});

    bool found = false;
    for (Policy* each = Policy::first; each != nullptr; each = each->next) {
        if (!words.empty() && !words[0].equals_ignoring_case(each->name))
            continue;
        found = true;
        if (words.size() == 2)
            each->on = turn_on;
        print(context.out, "{:14}{:5}{}\n", each->name, each->on ? "on" : "off", each->summary);
    }
    if (!found)
        return context.fail(words[0], {Errc::not_found, "no such policy; `policy` lists them"});
    return {};
}

constexpr Command commands[] = {
    {"policy", "[NAME [on|off]]", "show or switch what makes reading fast", policy, 0, 2},
};
const Family family{"Inside the kernel", commands};

} // namespace

} // namespace shell
