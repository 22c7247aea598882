// Sheets, their files, and the sectors made from them.
#include "tests/host/virtual_cd/rig.h"

#include <cstdio>
#include <cstdlib>
#include <gtest/gtest.h>

using namespace rig;

namespace {

const string one_track = "FILE a BINARY\nTRACK 01 AUDIO\nINDEX 01 00:00:00\n";

string le(u32 value, int size) {
    return bytes({u8(value), u8(value >> 8), u8(value >> 16), u8(value >> 24)}).substr(0, size);
}

string chunk(const string& name, const string& body) {
    return name + le(body.size(), 4) + body + string(body.size() % 2, 0);
}

string format(u32 tag, u32 channels, u32 rate, u32 bits) {
    return chunk("fmt ", le(tag, 2) + le(channels, 2) + le(rate, 4) + string(6, 0) + le(bits, 2));
}

string wave(const string& chunks) {
    return chunk("RIFF", "WAVE" + chunks);
}

string utf16(const string& ascii, bool big_endian) {
    string result;
    for (const char c : ascii)
        result += big_endian ? bytes({0, c}) : bytes({c, 0});
    return result;
}

TEST(Sheet, ComesAsPeopleSaveIt) {
    Folder folder({{"my song.bin", numbered(0, 10, raw_size)}});
    const string sheet = "REM x\r\n\r\nfile\t\"my song.bin\"  binary \r\n\ttrack 4 audio\r\n"
                         "title \"a\"\rIndex 1 0:0:2\nTRACK 05 AUDIO\nINDEX 01 00:00:07";
    for (const string& saved : {sheet, "\xEF\xBB\xBF" + sheet, sheet + "\r\n\x1Ajunk",
                                sheet + string(9, 0), utf16(sheet, false), utf16(sheet, true),
                                "\xFF\xFE" + utf16(sheet, false), "\xFE\xFF" + utf16(sheet, true)})
        EXPECT_EQ(folder.table(saved), "4@2 5@7 10");
    EXPECT_EQ(folder.table("FILE my song.bin BINARY\nTRACK 1 AUDIO\nINDEX 1 0:0:0"), "1@0 10");
}

TEST(Sheet, Utf16NamesBecomeUtf8) {
    Folder folder({{"\xF0\x9F\x8E\xB5", string(raw_size, 0)}}); // U+1F3B5
    EXPECT_EQ(folder.table(utf16("FILE ", true) + "\xD8\x3C\xDF\xB5" +
                           utf16(" BINARY\nTRACK 1 AUDIO\nINDEX 1 0:0:0", true)),
              "1@0 1");
}

TEST(Sheet, AnErrorNamesItsLine) {
    Folder folder({{"a", numbered(0, 10, raw_size)}});
    const std::pair<string, string> cases[] = {
        {"", "line 1: the sheet ends without a TRACK"},
        {"REM\r\rTRACK 01 AUDIO", "line 3: TRACK needs a FILE"},
        {"FILE a MP3", "line 1: the file types are"},
        {"FILE \"a BINARY", "line 1: FILE takes a name"},
        {"FILE a BINARY\nINDEX 01 00:00:00", "line 2: this command needs a TRACK"},
        {"FILE a BINARY\nTRACK 100 AUDIO", "line 2: a track's number"},
        {"FILE a BINARY\nTRACK 1 MODE3/1", "line 2: the track types are"},
        {"FILE a BINARY\nTRACK 1 AUDIO\nINDEX 0 0:0:0\nREM", "line 2: this TRACK has no INDEX 01"},
        {one_track + "\x1b[2J", "line 4: not a command"},
        {one_track + "TRACK 03 AUDIO", "line 4: tracks are numbered in order"},
        {one_track + "INDEX 03 00:00:01", "line 4: indexes are numbered in order"},
        {one_track + "INDEX 02 00:00:75", "line 4: a time is"},
        {one_track + "INDEX 02 00:00:00", "line 4: this INDEX is not later than the one on line 3"},
        {one_track + "INDEX 02 00:00:10", "line 4: this INDEX lies beyond"},
        {one_track + "FILE b BINARY\nTRACK 2 AUDIO\nINDEX 1 0:0:0", "line 4: no such file"},
        {one_track + "FILE a BINARY\nREM", "line 4: this FILE has no INDEX"},
        {one_track + "ISRC ABC", "line 4: an ISRC"},
        {one_track + "CATALOG 12", "line 4: CATALOG takes"},
        {one_track + "FLAGS LOUD", "line 4: the flags are"},
        {string(300'000, ' '), "line 0: a text file may have at most 256 KiB"},
        {bytes({1, 2, 0, 3}), "line 0: not a text file"}};
    for (const auto& [sheet, start] : cases)
        EXPECT_EQ(folder.table(sheet).substr(0, start.size()), start);
}

TEST(Sheet, Index0IsInTheFileAndPregapIsNot) {
    Folder folder({{"a", numbered(1, 2, cooked_size) + numbered(3, 4, raw_size) + "end!"}});
    const string sheet = "FILE a BINARY\nTRACK 1 MODE1/2048\nINDEX 1 0:0:0\nPOSTGAP 0:0:1\n"
                         "TRACK 2 AUDIO\nPREGAP 0:0:2\nINDEX 0 0:0:2\nINDEX 1 0:0:3\n";
    EXPECT_EQ(folder.table(sheet), "1@0 2@6 10");
    Player player(folder.load(sheet));
    EXPECT_EQ(player.read(0, 3), numbered(1, 2, cooked_size) + string(cooked_size, 0));
    EXPECT_EQ(player.read_cd(3, 0x10, 0, 7), string(2 * raw_size, 0) + numbered(3, 4, raw_size) +
                                                 "end!" + string(raw_size - 4, 0));
}

TEST(Sheet, APregapMayEndThePreviousFile) {
    Folder folder({{"a", numbered(1, 5, raw_size)}, {"b", numbered(6, 3, raw_size)}});
    const string sheet = one_track + "TRACK 2 AUDIO\nINDEX 0 0:0:3\nFILE b BINARY\nINDEX 1 0:0:0";
    EXPECT_EQ(folder.table(sheet), "1@0 2@5 8");
    EXPECT_EQ(Player(folder.load(sheet)).read_cd(0, 0x10, 0, 8), numbered(1, 8, raw_size));
}

TEST(Sheet, AFirstDataTrackStartsAtSector0) {
    Folder folder({{"a", numbered(1, 5, cooked_size)}});
    const string sheet = "FILE a BINARY\nTRACK 1 MODE1/2048\nINDEX 0 0:0:0\nINDEX 1 0:0:2";
    EXPECT_EQ(Player(folder.load(sheet)).read(0, 3), numbered(3, 3, cooked_size));
}

TEST(Sheet, AWrongSectorSizeIsNamed) {
    const string sync = string(1, 0) + string(10, '\xFF') + string(1, 0);
    Folder folder({{"raw", sync + string(raw_size - sync.size(), 1)},
                   {"iso", string(16 * cooked_size, 0) + "\1CD001"}});
    const auto table = [&](const string& file, const string& type) {
        return folder.table("FILE " + file + " BINARY\nTRACK 1 " + type + "\nINDEX 1 0:0:0");
    };
    const string complaint = "line 2: this TRACK's file has sectors of ";
    EXPECT_EQ(table("raw", "MODE1/2048"), complaint + "2352 bytes");
    EXPECT_EQ(table("raw", "MODE2/2336"), complaint + "2352 bytes");
    EXPECT_EQ(table("iso", "MODE1/2352"), complaint + "2048 bytes");
    EXPECT_EQ(table("raw", "MODE1/2352"), "1@0 1");
}

TEST(Sheet, AudioEndsByTheLastAddress) {
    Folder folder({{"a", numbered(1, 1, raw_size)}});
    EXPECT_EQ(folder.table(one_track + "POSTGAP 255:57:73"), "1@0 1151849");
    EXPECT_EQ(folder.table(one_track + "POSTGAP 255:57:74"),
              "line 2: this track goes past 255:59:74, a CD's last address");
}

TEST(Sheet, NoBreakSpacesAreSpacesOutsideAName) {
    Folder folder({{"a\u00A0b", numbered(1, 1, raw_size)}});
    EXPECT_EQ(folder.table("FILE\u00A0\"a\u00A0b\"\u00A0BINARY\u00A0\n\u00A0 \u00A0\n"
                           "\u00A0 TRACK\u00A01\u00A0AUDIO\nINDEX 1\u00A0 0:0:0 \u00A0"),
              "1@0 1");
}

TEST(Sheet, AnEmptyCodeIsNoCode) {
    Folder folder({{"a", numbered(1, 1, raw_size)}});
    EXPECT_EQ(folder.table("CATALOG \"\"\n" + one_track + "ISRC \"\""), "1@0 1");
}

TEST(Sheet, SessionsLieApart) {
    Folder folder({{"a", numbered(1, 10, raw_size)}});
    const auto data = [](const string& number, const string& more = "") {
        return "FILE a BINARY\nTRACK " + number + " MODE1/2352\n" + more + "INDEX 1 0:0:0\n";
    };
    const string second = one_track + "REM SESSION 2\n";
    EXPECT_EQ(folder.table(second + data("2")), "1@0 2@11410 11420");
    EXPECT_EQ(folder.table(second + data("2", "PREGAP 2:32:0\n")), "1@0 2@11410 11420");
    EXPECT_EQ(folder.table(one_track + data("2")), "1@0 2@10 20");
    EXPECT_EQ(folder.table("REM SESSION 01\n" + one_track + data("2")), "1@0 2@10 20");
    EXPECT_EQ(
        folder.table(data("1") + "REM SESSION 2\n" + data("2") + "REM SESSION 3\n" + data("3")),
        "1@0 2@11410 3@18320 18330");
    Player player(folder.load(second + data("2")));
    EXPECT_EQ(player.ask({{0x43, 0, 1, 0, 0, 0, 0, 0, 12}}),
              bytes({0, 10, 1, 2, 0, 0x14, 2, 0, 0, 0, 0x2C, 0x92}));
    EXPECT_EQ(player.read_cd(10), "5/64");
}

TEST(Sheet, TheFullTocHasEachSessionsLeadIn) {
    Folder folder({{"a", numbered(1, 10, raw_size)}});
    Player player(folder.load(one_track + "REM SESSION 2\nFILE a BINARY\nTRACK 2 MODE2/2352\n"
                                          "INDEX 1 0:0:0\n"));
    const auto entry = [](int session, int control, int point, int minute, int second, int frame) {
        return bytes({session, control, 0, point, 0, 0, 0, 0, minute, second, frame});
    };
    const string first = entry(1, 0x10, 0xA0, 1, 0, 0) + entry(1, 0x10, 0xA1, 1, 0, 0) +
                         entry(1, 0x10, 0xA2, 0, 2, 10) + entry(1, 0x10, 1, 0, 2, 0);
    const string last = entry(2, 0x14, 0xA0, 2, 0x20, 0) + entry(2, 0x14, 0xA1, 2, 0, 0) +
                        entry(2, 0x14, 0xA2, 2, 34, 20) + entry(2, 0x14, 2, 2, 34, 10);
    EXPECT_EQ(player.ask({{0x43, 2, 2, 0, 0, 0, 0, 1, 0}}), bytes({0, 90, 1, 2}) + first + last);
    EXPECT_EQ(player.ask({{0x43, 2, 2, 0, 0, 0, 2, 1, 0}}), bytes({0, 46, 1, 2}) + last);
    EXPECT_EQ(player.ask({{0x43, 2, 2, 0, 0, 0, 3, 1, 0}}), "5/24");
}

TEST(Audio, MotorolaIsSwapped) {
    Folder folder({{"a", string("abcd")}});
    Player player(folder.load("FILE a MOTOROLA\nTRACK 1 AUDIO\nINDEX 1 0:0:0"));
    EXPECT_EQ(player.read_cd(0).substr(0, 4), "badc");
}

TEST(Audio, WaveChunksComeInAnyOrder) {
    const string cd = format(1, 2, 44100, 16), data = chunk("data", "1234");
    for (const string& chunks :
         {cd + data + chunk("LIST", "x"), chunk("JUNK", "odd") + data + cd}) {
        Folder folder({{"a", wave(chunks)}});
        for (const string& sheet : {one_track, "FILE a WAVE" + one_track.substr(13)})
            EXPECT_EQ(Player(folder.load(sheet)).read_cd(0), "1234" + string(raw_size - 4, 0));
    }
}

TEST(Audio, OtherSampleFormatsAreRefused) {
    const std::pair<string, string> cases[] = {{format(3, 2, 44100, 16), "not plain PCM"},
                                               {format(1, 1, 44100, 16), "1-channel"},
                                               {format(1, 2, 48000, 16), "48000 Hz"},
                                               {format(1, 2, 44100, 24), "24-bit"},
                                               {"", "lacks its fmt"}};
    for (const auto& [chunks, cause] : cases) {
        Folder folder({{"a", wave(chunks + chunk("data", "1234"))}});
        EXPECT_NE(folder.table(one_track).find(cause), string::npos) << cause;
    }
}

u8 multiply(u8 a, u8 b) {
    u32 product = 0;
    for (int bit = 7; bit >= 0; bit--)
        product = (product << 1 ^ (product >> 7) * 0x11D) ^ (b >> bit & 1) * a;
    return product;
}

// ECMA-130 annex A: H * V = 0, where H's rows are all ones, and falling powers of alpha.
void expect_codeword(const string& raw, const std::vector<int>& words) {
    for (const int half : {0, 1}) {
        u8 plain = 0, weighted = 0, power = 1;
        for (auto word = words.rbegin(); word != words.rend(); ++word, power = multiply(power, 2)) {
            plain ^= raw[12 + 2 * *word + half];
            weighted ^= multiply(power, raw[12 + 2 * *word + half]);
        }
        EXPECT_EQ(plain | weighted, 0);
    }
}

void expect_parity(const string& raw) {
    for (int n = 0; n < 43; n++) {
        std::vector<int> words(26);
        std::generate(words.begin(), words.end(), [&, m = 0]() mutable { return 43 * m++ + n; });
        expect_codeword(raw, words);
    }
    for (int n = 0; n < 26; n++) {
        std::vector<int> words(43);
        std::generate(words.begin(), words.end(),
                      [&, m = 0]() mutable { return (44 * m++ + 43 * n) % 1118; });
        words.insert(words.end(), {43 * 26 + n, 44 * 26 + n});
        expect_codeword(raw, words);
    }
}

// ECMA-130 14.3: the codeword, least significant bit first, is divisible by the polynomial.
u64 edc_remainder(const string& codeword) {
    constexpr u64 a = 0x18005, polynomial = a << 16 ^ a << 2 ^ a << 1 ^ a;
    u64 remainder = 0;
    for (const char byte : codeword) {
        for (int bit = 0; bit < 8; bit++) {
            remainder = remainder << 1 | (byte >> bit & 1);
            remainder ^= (remainder >> 32) * polynomial;
        }
    }
    return remainder;
}

TEST(RawSector, SatisfiesTheStandardsEquations) {
    string data(100 * cooked_size, 0);
    std::generate(data.begin(), data.end(), [n = 1U]() mutable { return (n *= 69069) >> 24; });
    Folder folder({{"a", data}});
    const string sync = '\0' + string(10, '\xFF') + '\0';

    string raw = Player(folder.load("FILE a BINARY\nTRACK 1 MODE1/2048\nINDEX 1 0:0:0"))
                     .read_cd(90, 0xF8, 0, 5)
                     .substr(4 * raw_size);
    EXPECT_EQ(raw.substr(0, 2064), sync + bytes({0, 3, 0x19, 1}) + data.substr(94UL * 2048, 2048));
    EXPECT_EQ(edc_remainder(raw.substr(0, 2068)), 0U);
    EXPECT_EQ(raw.substr(2068, 8), string(8, 0));
    expect_parity(raw);

    raw = Player(folder.load("FILE a BINARY\nTRACK 1 MODE2/2048\nINDEX 1 0:0:0")).read_cd(0);
    EXPECT_EQ(raw.substr(0, 16), sync + bytes({0, 2, 0, 2}));
    EXPECT_EQ(edc_remainder(raw.substr(16, 2060)), 0U);
    expect_parity(raw.replace(12, 4, 4, 0));
}

TEST(RawSector, EqualsThoseOfARealImage) {
    if (std::getenv("PITLAND_DISCS") == nullptr)
        GTEST_SKIP() << "PITLAND_DISCS is not set";
    // NOLINTNEXTLINE(cert-env33-c): the command is fixed
    FILE* pipe = popen("xz -dc \"$PITLAND_DISCS/isofs-m1.bin.xz\"", "r");
    u32 sector = 0;
    for (string real(raw_size, 0); fread(real.data(), raw_size, 1, pipe) == 1; sector++) {
        u8 ours[raw_size];
        build_sector(ours, sector, Storage::mode_1, host::to_view(real).substr(16, 2048).bytes());
        EXPECT_TRUE(StringView(Bytes(ours)) == host::to_view(real)) << sector;
    }
    pclose(pipe);
    EXPECT_EQ(sector, 302U);
}

} // namespace
