#include "dos/process/versions.h"

#include "dos/process/processes.h"

namespace dos {

namespace {

constexpr usize max_rules = 64;
VersionRule rules[max_rules];
usize rule_count = 0;

VersionRule* rule_for(StringView program) {
    for (VersionRule& rule : Span(rules, rule_count))
        if (program.equals_ignoring_case(rule.program))
            return &rule;
    return nullptr;
}

} // namespace

Span<const VersionRule> version_rules() {
    return {rules, rule_count};
}

Result<void> set_version(StringView program, u16 version) {
    const VersionRule wanted{program, version};
    if (wanted.program.overflowed() || program.contains('\\') || program.contains('/'))
        return Error{Errc::invalid_argument, "give the program's 8.3 name, with no directory"};
    VersionRule* rule = rule_for(program);
    if (rule != nullptr)
        *rule = version == 0 ? rules[--rule_count] : wanted;
    else if (version == 0)
        return Error{Errc::not_found, "no version has been set for it"};
    else if (rule_count == max_rules)
        return Error{Errc::over_limit, "versions are set for {} programs already", max_rules};
    else
        rules[rule_count++] = wanted;
    return {};
}

u16 version_for(StringView dos_path) {
    const StringView name = dos_path.substr(dos_path.rfind('\\') + 1);
    const StringView choices[] = {name, name.substr(0, name.find('.')), VersionRule::any_program};
    for (const StringView choice : choices)
        if (const VersionRule* rule = rule_for(choice))
            return rule->version;
    return true_version;
}

} // namespace dos
