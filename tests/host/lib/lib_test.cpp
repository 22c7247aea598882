// kernel/lib, against zlib, the C library and the standards' own examples.
#include "kernel/lib/crc32.h"
#include "kernel/lib/endian.h"
#include "kernel/lib/sha256.h"
#include "kernel/lib/text.h"
#include "kernel/lib/utf8.h"
#include "kernel/lib/vector.h"
#include "tests/host/support/host_kernel.h"

#include <gtest/gtest.h>
#include <zlib.h>

using host::printed;
using host::to_string;
using host::to_view;

namespace {

std::string sha256_of(const std::string& message, usize piece_size) {
    Sha256 hash;
    for (usize at = 0; at < message.size(); at += piece_size)
        hash.update(to_view(message).substr(at, piece_size).bytes());
    host::StringWriter out;
    hash.finish(out);
    return out.text;
}

struct Counted : Shared {
    explicit Counted(int& alive) : alive(alive) { alive++; }
    ~Counted() override { alive--; }
    int& alive;
};

} // namespace

TEST(Crc32, GivesTheCatalogueCheckValue) {
    Crc32 crc;
    EXPECT_EQ(crc.value(), 0U);
    crc.update(StringView("123456789").bytes());
    EXPECT_EQ(crc.value(), 0xCBF43926U);
}

TEST(Crc32, AgreesWithZlibAtEveryLengthAndSplit) {
    u8 data[100];
    for (usize i = 0; i < sizeof data; i++)
        data[i] = i * i * 37 + 11;
    for (usize length = 0; length <= sizeof data; length++) {
        for (usize split = 0; split <= length; split++) {
            Crc32 crc;
            crc.update({data, split});
            crc.update({data + split, length - split});
            ASSERT_EQ(crc.value(), crc32(0, data, length)) << length << " split at " << split;
        }
    }
}

TEST(Sha256, GivesTheNistExamplesHoweverTheyAreSplit) {
    for (const usize piece : {1, 63, 64, 65, 1000}) {
        EXPECT_EQ(sha256_of("", piece),
                  "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855");
        EXPECT_EQ(sha256_of("abc", piece),
                  "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
        EXPECT_EQ(sha256_of("abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq", piece),
                  "248d6a61d20638b8e5c026930c3e6039a33ce45964ff2167f6ecedd419db06c1");
    }
    EXPECT_EQ(sha256_of(std::string(1'000'000, 'a'), 999),
              "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0");
}

TEST(Format, PadsAlignsAndConverts) {
    EXPECT_EQ(printed("{:04x}|{:X}|{:b}|{:5}|{:<5}|", 0xAB, 0xAB, 5, 42, 42),
              "00ab|AB|101|   42|42   |");
    EXPECT_EQ(printed("{:4}|{:>4}|{}|{{}", "é", "ab", 'c'), "é   |  ab|c|{}");
    EXPECT_EQ(printed("{} {}", ~u64{0}, i64{INT64_MIN}),
              std::to_string(UINT64_MAX) + " " + std::to_string(INT64_MIN));
    EXPECT_EQ(printed("{}", Error{Errc::damaged, "sector {} is bad", 7}), "sector 7 is bad");
}

TEST(ParseNumber, TakesThreeNotationsAndRefusesTheRest) {
    for (const char* text : {"31", "0x1f", "0X1F", "1Fh"})
        EXPECT_EQ(*parse_number(text), 31U) << text;
    EXPECT_EQ(*parse_number("18446744073709551615"), UINT64_MAX);
    for (const char* text : {"", "0x", "h", "1f", "-1", "1 ", "18446744073709551616"})
        EXPECT_FALSE(parse_number(text)) << text;
}

TEST(Utf8, EncodesAndDecodesTheEdgesOfEachLength) {
    const std::pair<u32, std::string> examples[] = {
        {0x7F, "\x7F"},     {0x80, "\u0080"},        {0x7FF, "\u07FF"},       {0x800, "\u0800"},
        {0xFFFF, "\uFFFF"}, {0x10000, "\U00010000"}, {0x10FFFF, "\U0010FFFF"}};
    for (const auto& [code_point, bytes] : examples) {
        host::StringWriter out;
        utf8::encode(out, code_point);
        EXPECT_EQ(out.text, bytes);
        const utf8::Decoded decoded = utf8::decode(to_view(bytes));
        EXPECT_TRUE(decoded.valid);
        EXPECT_EQ(decoded.code_point, code_point);
        EXPECT_EQ(decoded.length, bytes.size());
    }
}

TEST(Utf8, RefusesWhatRfc3629Forbids) {
    for (const char* text : {"\x80", "\xC0\xAF", "\xE0\x80\xAF", "\xED\xA0\x80", "\xF4\x90\x80\x80",
                             "\xE2\x82", "\xC3(", "\xFF"}) {
        EXPECT_FALSE(utf8::decode(text).valid);
        EXPECT_EQ(utf8::decode(text).length, 1);
    }
}

TEST(Text, SaysWhenItHasDroppedSomething) {
    Text<4> text("abcd");
    EXPECT_FALSE(text.overflowed());
    text.put('e');
    EXPECT_TRUE(text.overflowed());
    EXPECT_EQ(to_string(text), "abcd");
    text.assign(text.view().substr(2));
    EXPECT_FALSE(text.overflowed());
    EXPECT_EQ(to_string(text), "cd");
}

TEST(Endian, StoresBytesInTheStatedOrder) {
    Le32 little = 0x61626364;
    Be32 big = 0x61626364;
    EXPECT_EQ(to_string(StringView(bytes_of(little))), "dcba");
    EXPECT_EQ(to_string(StringView(bytes_of(big))), "abcd");
    EXPECT_EQ(u32{little}, u32{big});
}

TEST(Owners, AnObjectLivesUntilItsLastRefGoes) {
    int alive = 0;
    Vector<Ref<Counted>> refs;
    for (int i = 0; i < 100; i++)
        ASSERT_TRUE(refs.push_back(*make_ref<Counted>(alive)));
    Ref<Counted> kept = refs[50];
    EXPECT_EQ(alive, 100);
    refs.clear();
    EXPECT_EQ(alive, 1);
    kept = {};
    EXPECT_EQ(alive, 0);
}

TEST(Vector, AnImpossibleSizeIsAnErrorAndLosesNothing) {
    Vector<u64> numbers;
    ASSERT_TRUE(numbers.push_back(7));
    EXPECT_EQ(numbers.resize(~usize{0} / 4).error().code, Errc::out_of_memory);
    EXPECT_EQ(numbers.back(), 7U);
}

TEST(SpanDeathTest, AnIndexPastTheEndStops) {
    u8 bytes[2]{};
    EXPECT_DEATH(Bytes{bytes}[2], "CHECK");
    EXPECT_DEATH(Bytes{bytes}.subspan(1, 2), "CHECK");
}
