#include "fs/fat/record.h"

#include "drivers/console/cp437.h"
#include "fs/clock.h"
#include "fs/names.h"
#include "kernel/lib/crc32.h"
#include "kernel/lib/utf8.h"

namespace fat {
namespace {

constexpr u32 first_year = 1980, last_year = 2107;
constexpr u16 unit_padding = 0xFFFF;

u8 checksum_of(const fs::ShortName& name) {
    u8 sum = 0;
    for (const u8 byte : name.padded().bytes())
        sum = static_cast<u8>((sum << 7 | sum >> 1) + byte);
    return sum;
}

void get_short(const Slot& slot, u8 case_bits, fs::Name& name) {
    fs::ShortName stored = slot.name;
    if (stored.stem[0] == Slot::stands_for_e5)
        stored.stem[0] = Slot::deleted_mark;
    Text<4 * sizeof stored> raw, extension;
    write_padded(raw, stored.stem, (case_bits & Slot::lower_stem) != 0);
    write_padded(extension, stored.extension, (case_bits & Slot::lower_extension) != 0);
    if (!extension.empty())
        print(raw, ".{}", extension);
    fs::set_name(name, raw.empty() ? "%20" : raw.view());
}

constexpr Error bad_name(const char* cause, u32 detail = 0) {
    return {Errc::invalid_argument, cause, detail};
}

struct Letters {
    bool upper = false, lower = false;

    explicit Letters(StringView text) {
        for (const char c : text)
            if (is_letter(c))
                (c == to_upper(c) ? upper : lower) = true;
    }
    bool mixed() const { return upper && lower; }
};

} // namespace

void write_padded(Writer& out, ConstBytes bytes, bool lower_case) {
    while (!bytes.empty() && bytes[bytes.size() - 1] == ' ')
        bytes = bytes.first(bytes.size() - 1);
    for (const u8 byte : bytes) {
        const u32 code_point = cp437::to_unicode(byte);
        utf8::encode(out, lower_case ? fs::fold_case(code_point) : code_point);
    }
}

void Record::get_name(fs::Name& name) const {
    Text<3 * sizeof units / sizeof units[0]> raw;
    for (Span<const Le16> rest(units, unit_count); !rest.empty();)
        utf8::encode(raw, utf8::take_utf16(rest));
    fs::set_name(name, raw);
    if (name.empty() || name.overflowed())
        get_short(slot, slot.case_bits, name);
}

void Record::get_short_name(fs::Name& name) const {
    get_short(slot, 0, name);
}

u32 Record::fingerprint() const {
    Crc32 crc;
    crc.update(slot.name.padded().bytes());
    crc.update({reinterpret_cast<const u8*>(units), unit_count * sizeof units[0]});
    crc.update(slot.created_date.bytes);
    crc.update(slot.created_time.bytes);
    return crc.value() ^ (slot.attributes & attribute::directory);
}

Result<bool> Record::set_name(StringView name) {
    if (name.empty())
        return bad_name("the name is empty");
    if (name.back() == '.' || name.back() == ' ')
        return bad_name("FAT cannot hold a name that ends with a dot or a space");
    unit_count = 0;
    for (StringView rest = name; !rest.empty();) {
        const utf8::Decoded next = utf8::decode(rest);
        if (!next.valid || utf8::is_control(next.code_point) || next.code_point == unit_padding)
            return bad_name("FAT cannot hold a name that is not printable Unicode");
        if (StringView("\"*/:<>?\\|").contains(rest[0]))
            return bad_name("FAT cannot hold a name with any of \" * / : < > ? \\ |");
        constexpr u32 plane_size = 0x10000, half_count = 0x400; // RFC 2781, 2.1
        const bool pair = next.code_point >= plane_size;
        if (unit_count + (pair ? 2 : 1) > max_name_units)
            return Error{Errc::over_limit, "FAT cannot hold a name longer than {} characters",
                         max_name_units};
        if (pair)
            units[unit_count++] = 0xD800 + (next.code_point - plane_size) / half_count;
        units[unit_count++] = pair ? 0xDC00 + next.code_point % half_count : next.code_point;
        rest = rest.substr(next.length);
    }

    slot.name = fs::ShortName::basis_of(name);
    slot.case_bits = 0;
    const bool is_short = fs::is_short_name(name);
    const StringView stem = name.substr(0, name.find('.'));
    const Letters in_stem(stem), in_extension(name.substr(stem.size()));
    if (is_short && !in_stem.mixed() && !in_extension.mixed()) {
        unit_count = 0;
        slot.case_bits = (in_stem.lower ? Slot::lower_stem : 0) |
                         (in_extension.lower ? Slot::lower_extension : 0);
    }
    long_slots = divide_up(unit_count, LongSlot::unit_count);
    return !is_short;
}

Slot Record::slot_at(u32 index) const {
    if (index == long_slots)
        return slot;
    const u32 order = long_slots - index;
    LongSlot part;
    part.order = order | (index == 0 ? LongSlot::last_part : 0);
    part.checksum = checksum_of(slot.name);
    for (u32 i = 0, at = (order - 1) * LongSlot::unit_count; i < LongSlot::unit_count; i++, at++)
        part.unit(i) = at < unit_count ? u16{units[at]} : at == unit_count ? 0 : unit_padding;
    return __builtin_bit_cast(Slot, part);
}

void RecordReader::take_part(LongSlot part) {
    const u32 order = part.order & ~LongSlot::last_part;
    if ((part.order & LongSlot::last_part) != 0) {
        parts_ = missing_ = order;
        checksum_ = part.checksum;
    }
    if (parts_ == 0 || order == 0 || order > max_long_slots || order != missing_ ||
        part.checksum != checksum_ || part.type != 0) {
        parts_ = 0;
        return;
    }
    missing_--;
    for (u32 i = 0; i < LongSlot::unit_count; i++)
        record_.units[missing_ * LongSlot::unit_count + i] = part.unit(i);
}

bool RecordReader::take(const Slot& slot, u32 number) {
    if (slot.is_long()) {
        take_part(__builtin_bit_cast(LongSlot, slot));
        return false;
    }
    const u32 parts = replace(parts_, 0U);
    if (slot.is_free() || slot.is_label() || slot.is_dots(1) || slot.is_dots(2))
        return false;
    record_.slot = slot;
    record_.long_slots = missing_ == 0 && checksum_ == checksum_of(slot.name) ? parts : 0;
    record_.first = number - record_.long_slots;
    record_.unit_count = 0;
    while (record_.unit_count < record_.long_slots * LongSlot::unit_count &&
           record_.units[record_.unit_count] != 0)
        record_.unit_count++;
    return true;
}

// A date is 7 bits of year, 4 of month and 5 of day; a time is 5 of hour, 6 of minute and 5 of
// seconds in pairs.
fs::DateTime decode_time(u16 date, u16 time) {
    const auto field = [](u32 word, u32 shift, u32 bits) {
        return static_cast<u8>(word >> shift & ((1U << bits) - 1));
    };
    const fs::DateTime when{static_cast<u16>(first_year + field(date, 9, 7)),
                            field(date, 5, 4),
                            field(date, 0, 5),
                            field(time, 11, 5),
                            field(time, 5, 6),
                            static_cast<u8>(2 * field(time, 0, 5))};
    const bool valid = when.month >= 1 && when.month <= 12 && when.day >= 1 && when.hour < 24 &&
                       when.minute < 60 && when.second < 60;
    return valid ? when : fs::DateTime{};
}

void set_modified(Slot& slot, const fs::DateTime& when) {
    fs::DateTime held = when.year == 0 ? fs::now() : when;
    if (held.year < first_year)
        held = {first_year, 1, 1};
    if (held.year > last_year)
        held = {last_year, 12, 31, 23, 59, 59};
    slot.date = (held.year - first_year) << 9 | held.month << 5 | held.day;
    slot.time = held.hour << 11 | held.minute << 5 | min<u8>(held.second, 59) / 2;
    slot.accessed_date = slot.date;
}

Slot new_slot(u8 attributes, u32 cluster, const fs::DateTime& modified) {
    Slot slot{.attributes = attributes};
    slot.set_cluster(cluster);
    set_modified(slot, modified);
    slot.created_date = slot.date;
    slot.created_time = slot.time;
    return slot;
}

} // namespace fat
