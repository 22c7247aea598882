// 8.3 names, and the aliases that stand in for longer ones: "Read me first.html" is README~1.HTM.
#pragma once

#include "kernel/lib/text.h"
#include "kernel/lib/vector.h"

namespace fs {

// As FAT and DOS's file control blocks hold it: in upper case, each part padded with spaces.
struct ShortName {
    u8 stem[8]{' ', ' ', ' ', ' ', ' ', ' ', ' ', ' '};
    u8 extension[3]{' ', ' ', ' '};

    static constexpr u32 max_number = 999'999;

    // What is left of a UTF-8 name once spaces and extra full stops are dropped, other illegal
    // characters have become '_', and both parts are cut to size.
    static ShortName basis_of(StringView name);
    // With "~1" or the like at the end of the stem.
    ShortName numbered(u32 number) const;

    bool has_extension() const { return extension[0] != ' '; }
    Text<12> text() const; // "README.TXT", or "README"
    StringView padded() const { return StringView(bytes_of_name()); }

    bool operator==(const ShortName& other) const { return padded() == other.padded(); }
    bool operator<(const ShortName& other) const {
        return __builtin_memcmp(this, &other, sizeof other) < 0;
    }

private:
    ConstBytes bytes_of_name() const { return {reinterpret_cast<const u8*>(this), sizeof *this}; }
};
static_assert(sizeof(ShortName) == 11);

// True if DOS can take the name as it stands, letter case apart.
bool is_short_name(StringView name);

// Hands out the short names of one directory. Claim every name that is short already before asking
// for any alias, so that no alias takes a real name's place.
class ShortNameSet {
public:
    // Empties the set, and makes room for `count` names.
    Result<void> reset(usize count);
    // False if the name is taken.
    bool claim(const ShortName& name);
    // Claims the basis with the lowest free number.
    Result<ShortName> claim_alias(const ShortName& basis);

private:
    struct Slot {
        ShortName name;
        bool taken = false;
        // In the slots of ~1, ~10, ~100...: how many numbers of that width are known to be taken.
        // Without it, 10,000 names with one basis would need 50 million tries.
        u32 numbers_tried = 0;
    };

    Slot& slot_for(const ShortName& name);

    Vector<Slot> slots_;
    usize room_ = 0;
};

} // namespace fs
