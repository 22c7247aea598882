#include "fs/names.h"

#include "kernel/lib/utf8.h"

namespace fs {
namespace {

constexpr bool is_printable_ascii(char c) {
    return c >= ' ' && c <= '~';
}

void write_escaped(Writer& out, StringView raw) {
    for (const u8 byte : raw.bytes())
        print(out, "%{:02X}", byte);
}

// Writes the first character of `raw`, and returns how many bytes it had.
usize write_character(Writer& out, StringView raw) {
    const utf8::Decoded first = utf8::decode(raw);
    if (first.valid && !utf8::is_control(first.code_point) && first.code_point != '/') {
        out.write(raw.substr(0, first.length));
        return first.length;
    }
    const bool with_second_byte = !first.valid && starts_shift_jis_pair(first.code_point) &&
                                  raw.size() > 1 && (raw[1] == '\\' || !is_printable_ascii(raw[1]));
    const usize length = with_second_byte ? 2 : first.length;
    write_escaped(out, raw.substr(0, length));
    return length;
}

void write_text(Writer& out, StringView raw, bool keep_slash) {
    while (!raw.empty()) {
        const char* end = raw.begin();
        while (end != raw.end() && is_printable_ascii(*end) && (keep_slash || *end != '/'))
            end++;
        const auto plain = static_cast<usize>(end - raw.begin());
        out.write(raw.substr(0, plain));
        raw = raw.substr(plain);
        if (!raw.empty())
            raw = raw.substr(write_character(out, raw));
    }
}

// Every `step`th code point from `first` to `last` is a capital, `distance` from its small letter.
struct Capitals {
    u16 first, last;
    u8 step;
    i16 distance;
};

// From the Unicode Standard's simple case folding, in ascending order.
constexpr Capitals capitals[] = {
    {0x00C0, 0x00D6, 1, 32},   {0x00D8, 0x00DE, 1, 32}, {0x0100, 0x012E, 2, 1},
    {0x0132, 0x0136, 2, 1},    {0x0139, 0x0147, 2, 1},  {0x014A, 0x0176, 2, 1},
    {0x0178, 0x0178, 1, -121}, {0x0179, 0x017D, 2, 1},  {0x01A0, 0x01A4, 2, 1},
    {0x01AF, 0x01AF, 1, 1},    {0x01CD, 0x01DB, 2, 1},  {0x01DE, 0x01EE, 2, 1},
    {0x01F8, 0x021E, 2, 1},    {0x0222, 0x0232, 2, 1},  {0x0386, 0x0386, 1, 38},
    {0x0388, 0x038A, 1, 37},   {0x038C, 0x038C, 1, 64}, {0x038E, 0x038F, 1, 63},
    {0x0391, 0x03A1, 1, 32},   {0x03A3, 0x03AB, 1, 32}, {0x03C2, 0x03C2, 1, 1},
    {0x03D8, 0x03EE, 2, 1},    {0x0400, 0x040F, 1, 80}, {0x0410, 0x042F, 1, 32},
    {0x0460, 0x0480, 2, 1},    {0x048A, 0x04BE, 2, 1},  {0x04C1, 0x04CD, 2, 1},
    {0x04D0, 0x052E, 2, 1},    {0x0531, 0x0556, 1, 48}, {0x1E00, 0x1E94, 2, 1},
    {0x1EA0, 0x1EFE, 2, 1},    {0xFF21, 0xFF3A, 1, 32},
};

} // namespace

void write_safe(Writer& out, StringView raw) {
    write_text(out, raw, true);
}

void set_name(Name& name, StringView raw) {
    name.clear();
    if (raw == "." || raw == "..")
        write_escaped(name, raw);
    else
        write_text(name, raw, false);
}

u32 fold_case(u32 code_point) {
    if (code_point >= 'A' && code_point <= 'Z')
        return code_point - 'A' + 'a';
    for (const Capitals& range : capitals) {
        if (code_point < range.first)
            break;
        if (code_point <= range.last && (code_point - range.first) % range.step == 0)
            return code_point + range.distance;
    }
    return code_point;
}

bool same_ignoring_case(StringView a, StringView b) {
    if (a.size() != b.size()) // none of the foldings above changes a character's length
        return false;
    for (usize at = 0; at < a.size();) {
        if (is_printable_ascii(a[at])) {
            if (to_upper(a[at]) != to_upper(b[at]))
                return false;
            at++;
            continue;
        }
        const utf8::Decoded left = utf8::decode(a.substr(at));
        const utf8::Decoded right = utf8::decode(b.substr(at));
        if (left.valid && right.valid ? fold_case(left.code_point) != fold_case(right.code_point)
                                      : left.valid != right.valid || a[at] != b[at])
            return false;
        at += left.length;
    }
    return true;
}

u64 hash_ignoring_case(StringView name) {
    constexpr u64 fnv_basis = 0xCBF29CE484222325, fnv_prime = 0x100000001B3;
    u64 hash = fnv_basis;
    while (!name.empty())
        hash = (hash ^ fold_case(utf8::take(name))) * fnv_prime;
    return hash ^ hash >> 32;
}

} // namespace fs
