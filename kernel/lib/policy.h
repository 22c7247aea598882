// A choice made for speed alone. It can be switched off at the shell, to measure what it buys.
// Defining one at namespace scope is all that it takes.
#pragma once

#include "kernel/lib/string_view.h"

class Policy : Pinned {
public:
    Policy(StringView policy_name, StringView what_it_does)
        : name(policy_name), summary(what_it_does), next(replace(first, this)) {}
    explicit operator bool() const { return on; }

    static inline Policy* first = nullptr;
    const StringView name;
    const StringView summary;
    Policy* const next;
    bool on = true;
};
