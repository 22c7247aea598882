#include "fs/short_name.h"

#include "kernel/lib/crc32.h"
#include "kernel/lib/utf8.h"

namespace fs {
namespace {

// Bytes above 7Fh are legal too, but their meaning depends on a code page.
u8 dos_character(u32 code_point) {
    const char c = code_point <= '~' ? to_upper(static_cast<char>(code_point)) : '_';
    return is_letter(c) || is_digit(c) || StringView("!#$%&'()-@^`{}~").contains(c) ? c : '_';
}

void fill_part(Bytes part, StringView text) {
    for (usize length = 0; length < part.size() && !text.empty();)
        if (const u32 code_point = utf8::take(text); code_point != ' ' && code_point != '.')
            part[length++] = dos_character(code_point);
}

} // namespace

ShortName ShortName::basis_of(StringView name) {
    while (name.starts_with(".") || name.starts_with(" "))
        name = name.substr(1);
    ShortName basis;
    basis.stem[0] = '_';
    const usize stop = name.rfind('.');
    fill_part(basis.stem, name.substr(0, stop));
    if (stop != StringView::npos)
        fill_part(basis.extension, name.substr(stop));
    return basis;
}

ShortName ShortName::numbered(u32 number) const {
    CHECK(number <= max_number);
    Text<sizeof stem> tail;
    print(tail, "~{}", number);
    ShortName alias = *this;
    const usize kept = min(StringView(stem).trimmed().size(), sizeof stem - tail.size());
    copy_bytes(Bytes(alias.stem).subspan(kept), tail.view().bytes());
    return alias;
}

Text<12> ShortName::text() const {
    Text<12> joined(StringView(stem).trimmed());
    if (has_extension())
        print(joined, ".{}", StringView(extension).trimmed());
    return joined;
}

bool is_short_name(StringView name) {
    return name.equals_ignoring_case(ShortName::basis_of(name).text());
}

Result<void> ShortNameSet::reset(usize count) {
    slots_.clear();
    room_ = 0;
    TRY(slots_.resize(count + count / 2 + 1));
    room_ = count;
    return {};
}

ShortNameSet::Slot& ShortNameSet::slot_for(const ShortName& name) {
    Crc32 hash;
    hash.update(name.padded().bytes());
    usize at = hash.value() % slots_.size();
    while (slots_[at].taken && slots_[at].name != name)
        at = (at + 1) % slots_.size();
    return slots_[at];
}

bool ShortNameSet::claim(const ShortName& name) {
    Slot& slot = slot_for(name);
    if (slot.taken)
        return false;
    CHECK(room_-- != 0);
    slot = {name, true};
    return true;
}

Result<ShortName> ShortNameSet::claim_alias(const ShortName& basis) {
    for (u32 first = 1; first <= ShortName::max_number; first *= 10) {
        Slot& leader = slot_for(basis.numbered(first));
        for (; first + leader.numbers_tried < first * 10; leader.numbers_tried++)
            if (const ShortName alias = basis.numbered(first + leader.numbers_tried); claim(alias))
                return alias;
    }
    return Error{Errc::over_limit, "more than {} names begin alike", ShortName::max_number};
}

} // namespace fs
