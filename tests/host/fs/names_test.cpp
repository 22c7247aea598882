#include "fs/names.h"
#include "tests/host/support/host_kernel.h"

#include <gtest/gtest.h>

#include <clocale>
#include <cwctype>
#include <random>

namespace {

std::string name_of(const std::string& raw) {
    fs::Name name;
    fs::set_name(name, host::to_view(raw));
    return host::to_string(name);
}

TEST(Names, EscapeOnlyWhatIsUnsafe) {
    EXPECT_EQ(name_of("Grüße \\ 100%.txt"), "Grüße \\ 100%.txt");
    EXPECT_EQ(name_of("a/b\x1B\x7F\xC2\x85"), "a%2Fb%1B%7F%C2%85");
    EXPECT_EQ(name_of("\x95\\\\"), "%95%5C\\");
    EXPECT_EQ(name_of("\x83\x81\\"), "%83%81\\"); // 81h is a second byte here
    EXPECT_EQ(name_of("\xC0\xAF"), "%C0%AF");     // an overlong '/'
    EXPECT_EQ(name_of(".."), "%2E%2E");
    EXPECT_EQ(name_of("..."), "...");
}

TEST(Names, ATypedPathKeepsItsSlashes) {
    host::StringWriter out;
    fs::write_safe(out, "caf\xE9/\x95\\/x");
    EXPECT_EQ(out.text, "caf%E9/%95%5C/x");
}

TEST(Names, EscapingLosesNothingAndHappensOnce) {
    std::mt19937 random(1);
    for (int round = 0; round < 2000; round++) {
        std::string raw(1 + random() % 255, ' ');
        for (char& c : raw)
            while ((c = static_cast<char>(random())) == '%') {
            }
        const std::string name = name_of(raw);
        ASSERT_EQ(name_of(name), name);
        std::string back;
        for (usize i = 0; i < name.size(); i += name[i] == '%' ? 3 : 1)
            back += name[i] == '%'
                        ? static_cast<char>(std::stoi(name.substr(i + 1, 2), nullptr, 16))
                        : name[i];
        ASSERT_EQ(back, raw);
    }
}

TEST(Names, FoldingAgreesWithTheCLibrary) {
    ASSERT_NE(setlocale(LC_CTYPE, "C.UTF-8"), nullptr);
    for (u32 letter = 0; letter < 0x10000; letter++) {
        const bool promised = (letter < 0x180 && letter != U'İ') ||
                              (letter >= U'Ά' && letter <= U'Ϋ') ||
                              (letter >= U'Ѐ' && letter <= U'ҿ');
        if (letter != U'ς' && (promised || fs::fold_case(letter) != letter)) {
            ASSERT_EQ(fs::fold_case(letter), towlower(letter)) << std::hex << letter;
        }
    }
    EXPECT_TRUE(fs::same_ignoring_case("ΟΔΟΣ Ÿ Я.txt", "οδος ÿ я.TXT"));
    EXPECT_FALSE(fs::same_ignoring_case("é", "ee"));
    EXPECT_FALSE(fs::same_ignoring_case("\xC9", "\xE9"));
}

} // namespace
