// Clause numbers are those of RFC 1951.
#include "kernel/lib/inflate.h"

#include "kernel/lib/endian.h"

namespace {

constexpr Error malformed{Errc::damaged, "compressed data is malformed"};
constexpr Error too_long{Errc::damaged, "compressed data expands to more than it should"};

// 3.1.1: bits come from the low end of each byte. Past the end they are zero, and overran() says
// so, which spares every read a check.
class Bits {
public:
    explicit Bits(ConstBytes in) : in_(in) {}

    u32 peek(u32 count) { // at most 16
        for (; held_ < count; held_ += 8, next_++)
            bits_ |= u32{next_ < in_.size() ? in_.data()[next_] : u8{0}} << held_;
        return bits_ & ((1U << count) - 1);
    }
    void drop(u32 count) {
        bits_ >>= count;
        held_ -= count;
    }
    u32 take(u32 count) {
        const u32 value = peek(count);
        drop(count);
        return value;
    }
    // Goes on to a byte boundary first.
    Result<ConstBytes> take_bytes(usize count) {
        const usize start = next_ - held_ / 8;
        if (start + count > in_.size())
            return malformed;
        next_ = start + count;
        bits_ = held_ = 0;
        return in_.subspan(start, count);
    }
    bool overran() const { return next_ - held_ / 8 > in_.size(); }

private:
    ConstBytes in_;
    usize next_ = 0;
    u32 bits_ = 0;
    u32 held_ = 0;
};

constexpr u32 literal_symbols = 288;
constexpr u32 distance_symbols = 32;

// 3.2.2: a Huffman code, given by nothing but the length of each symbol's code.
class Code {
public:
    static constexpr u32 no_symbol = 0xFFFF;

    Result<void> build(ConstBytes lengths) {
        fill_bytes(bytes_of(count_), 0);
        fill_bytes(bytes_of(quick_), 0);
        for (const u8 length : lengths)
            count_[length]++;
        count_[0] = 0;
        first_code_[0] = first_index_[0] = 0;
        for (u32 length = 1; length <= longest; length++) {
            first_code_[length] = (first_code_[length - 1] + count_[length - 1]) * 2;
            first_index_[length] = first_index_[length - 1] + count_[length - 1];
            if (first_code_[length] + count_[length] > 1U << length)
                return malformed;
        }
        u32 used[longest + 1] = {};
        for (u32 symbol = 0; symbol < lengths.size(); symbol++)
            if (const u8 length = lengths[symbol]; length != 0)
                add(symbol, length, used[length]++);
        return {};
    }

    u32 decode(Bits& bits) const {
        u32 ahead = bits.peek(longest);
        if (const Quick quick = quick_[ahead % quick_size]; quick.length != 0) {
            bits.drop(quick.length);
            return quick.symbol;
        }
        for (u32 length = 1, code = 0; length <= longest; length++, ahead >>= 1) {
            code = code << 1 | (ahead & 1);
            if (const u32 rank = code - first_code_[length]; rank < count_[length]) {
                bits.drop(length);
                return sorted_[first_index_[length] + rank];
            }
        }
        return no_symbol;
    }

private:
    static constexpr u32 longest = 15;
    static constexpr u32 quick_bits = 9;
    static constexpr u32 quick_size = 1 << quick_bits;

    struct Quick {
        u16 symbol;
        u16 length;
    };

    void add(u32 symbol, u8 length, u32 rank) {
        sorted_[first_index_[length] + rank] = static_cast<u16>(symbol);
        if (length > quick_bits)
            return;
        u32 reversed = 0; // a code is sent with its highest bit first
        for (u32 i = 0; i < length; i++)
            reversed = reversed << 1 | ((first_code_[length] + rank) >> i & 1);
        for (u32 at = reversed; at < quick_size; at += 1U << length)
            quick_[at] = {static_cast<u16>(symbol), length};
    }

    // The codes of one length are consecutive numbers, in the order of their symbols.
    u32 count_[longest + 1];
    u32 first_code_[longest + 1];
    u32 first_index_[longest + 1];
    u16 sorted_[literal_symbols];
    Quick quick_[quick_size]; // short codes, by the next bits of input
};

class Inflater {
public:
    Inflater(Bits& bits, Bytes out) : bits_(bits), out_(out) {}

    // 3.2.3
    Result<usize> run() {
        enum : u32 { stored, fixed, dynamic };
        for (bool last = false; !last;) {
            last = bits_.take(1) != 0;
            const u32 type = bits_.take(2);
            if (type > dynamic || bits_.overran())
                return malformed;
            if (type == stored) {
                TRY(copy_stored());
                continue;
            }
            TRY(type == fixed ? use_fixed_codes() : read_codes());
            TRY(expand());
        }
        return written_;
    }

private:
    static constexpr u32 end_of_block = 256;

    // 3.2.4
    Result<void> copy_stored() {
        const ConstBytes header = TRY(bits_.take_bytes(2 * sizeof(Le16)));
        const u16 length = view_as<Le16>(header);
        if ((length ^ view_as<Le16>(header.subspan(sizeof(Le16)))) != 0xFFFF)
            return malformed;
        if (length > out_.size() - written_)
            return too_long;
        copy_bytes(out_.subspan(written_), TRY(bits_.take_bytes(length)));
        written_ += length;
        return {};
    }

    // 3.2.6
    Result<void> use_fixed_codes() {
        u8 lengths[literal_symbols];
        for (u32 symbol = 0; symbol < literal_symbols; symbol++)
            lengths[symbol] = symbol < 144 ? 8 : symbol < 256 ? 9 : symbol < 280 ? 7 : 8;
        TRY(literals_.build(lengths));
        fill_bytes(lengths, 5);
        return distances_.build({lengths, distance_symbols});
    }

    // 3.2.7: the two codes' lengths are themselves sent in a third code.
    Result<void> read_codes() {
        constexpr u8 order[] = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
        const u32 literal_count = bits_.take(5) + 257;
        const u32 distance_count = bits_.take(5) + 1;
        const u32 order_count = bits_.take(4) + 4;
        u8 storage[literal_symbols + distance_symbols] = {};
        for (u32 i = 0; i < order_count; i++)
            storage[order[i]] = static_cast<u8>(bits_.take(3));
        TRY(literals_.build({storage, sizeof order}));

        const Bytes lengths(storage, literal_count + distance_count);
        TRY(read_lengths(literals_, lengths));
        TRY(literals_.build(lengths.first(literal_count)));
        return distances_.build(lengths.subspan(literal_count));
    }

    Result<void> read_lengths(const Code& code, Bytes lengths) {
        enum : u32 { repeat_last = 16, few_zeros, many_zeros };
        for (usize at = 0; at < lengths.size();) {
            const u32 symbol = code.decode(bits_);
            if (symbol < repeat_last) {
                lengths[at++] = static_cast<u8>(symbol);
                continue;
            }
            const u32 count = symbol == repeat_last ? 3 + bits_.take(2)
                              : symbol == few_zeros ? 3 + bits_.take(3)
                                                    : 11 + bits_.take(7);
            if (symbol > many_zeros || count > lengths.size() - at ||
                (symbol == repeat_last && at == 0))
                return malformed;
            fill_bytes(lengths.subspan(at, count), symbol == repeat_last ? lengths[at - 1] : 0);
            at += count;
        }
        return {};
    }

    // 3.2.5: after the first few, each group of 2^shift symbols covers twice the range of the last.
    u32 read_scaled(u32 symbol, u32 shift) {
        const u32 group = 1U << shift;
        if (symbol < 2 * group)
            return symbol;
        const u32 extra_bits = (symbol >> shift) - 1;
        return ((group + (symbol & (group - 1))) << extra_bits) + bits_.take(extra_bits);
    }

    Result<void> expand() {
        constexpr u32 shortest_match = 3;
        constexpr u32 longest_match = 258;
        constexpr u32 longest_match_symbol = 285;
        constexpr u32 last_distance_symbol = 29;
        u8* const out = out_.data();
        while (true) {
            const u32 symbol = literals_.decode(bits_);
            if (symbol < end_of_block) {
                if (written_ == out_.size())
                    return too_long;
                out[written_++] = static_cast<u8>(symbol);
                continue;
            }
            if (symbol == end_of_block)
                return {};
            if (symbol > longest_match_symbol)
                return malformed;
            const u32 length = symbol == longest_match_symbol
                                   ? longest_match
                                   : shortest_match + read_scaled(symbol - end_of_block - 1, 2);
            const u32 distance_symbol = distances_.decode(bits_);
            if (distance_symbol > last_distance_symbol)
                return malformed;
            const u32 distance = 1 + read_scaled(distance_symbol, 1);
            if (distance > written_)
                return malformed;
            if (length > out_.size() - written_)
                return too_long;
            // Byte by byte, since a match may repeat what it has itself just written.
            const u8* from = out + written_ - distance;
            for (u8 *to = out + written_, *end = to + length; to != end;)
                *to++ = *from++;
            written_ += length;
        }
    }

    Bits& bits_;
    Bytes out_;
    usize written_ = 0;
    Code literals_;
    Code distances_;
};

// RFC 1950, 8.2
u32 adler32(ConstBytes data) {
    constexpr u32 modulus = 65521;
    constexpr usize longest_run = 5552; // the most bytes whose sums fit in 32 bits
    u32 low = 1;
    u32 high = 0;
    while (!data.empty()) {
        const ConstBytes run = data.first(min(data.size(), longest_run));
        for (const u8 byte : run) {
            low += byte;
            high += low;
        }
        low %= modulus;
        high %= modulus;
        data = data.subspan(run.size());
    }
    return high << 16 | low;
}

} // namespace

Result<usize> inflate_zlib(ConstBytes in, Bytes out) {
    // RFC 1950, 2.2
    constexpr u16 method_mask = 0x0F00;
    constexpr u16 deflate = 0x0800;
    constexpr u16 needs_dictionary = 0x0020;
    constexpr u16 check_divisor = 31;
    Bits bits(in);
    const u16 header = view_as<Be16>(TRY(bits.take_bytes(sizeof(Be16))));
    if ((header & (method_mask | needs_dictionary)) != deflate || header % check_divisor != 0)
        return malformed;
    const usize size = TRY(Inflater(bits, out).run());
    if (view_as<Be32>(TRY(bits.take_bytes(sizeof(Be32)))) != adler32(out.first(size)))
        return Error{Errc::damaged, "compressed data fails its checksum"};
    return size;
}
