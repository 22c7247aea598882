#include "tests/host/fat/rig.h"

#include <random>

namespace {

using host::Lines;
using host::to_view;
using std::string;
using std::to_string;
using namespace std::string_literals;

constexpr u32 fat16_start = 512; // with -R1 -a
constexpr Shape plain_fat16{"-F16 -s1 -R1 -a", 4000};

class AnyShape : public testing::TestWithParam<Shape> {};
INSTANTIATE_TEST_SUITE_P(Fat, AnyShape,
                         testing::Values(fat12, fat16, fat32, Shape{"-F12 -s128 -f1", 8000},
                                         Shape{"-F16 -S4096 -s1", 20000},
                                         Shape{"-F12 -S2048 -s2", 3000}));

TEST_P(AnyShape, ReadsWhatMtoolsWrote) {
    Rig rig(GetParam(), "seq 20000 >n; touch -d '2001-02-03 04:05:06' n; mlabel 'x:MY DISK';"
                        "mmd 'x:/Sub dir'; mcopy -m n 'x:/Sub dir/Größe 日本語.text';"
                        "mcopy n x:/gone; mcopy n x:/lower.TXT; mdel x:/gone");
    EXPECT_EQ(host::to_string(rig.volume->label()), "MY DISK");
    EXPECT_EQ(*rig.names(""), (Lines{"Sub dir", "lower.TXT"}));
    EXPECT_EQ(*rig.get("SUBDIR~1/GRÖßE 日本語.TEXT;1"), rig.sh("cat n"));
    const fs::DateTime time = rig["sub dir/Größe 日本語.text"].modified;
    EXPECT_EQ(std::tuple(time.year, time.month, time.day, time.hour, time.minute, time.second),
              std::tuple(2001, 2, 3, 4, 5, 6));
    EXPECT_EQ(rig.disk->writes, 0U);
}

TEST_P(AnyShape, RandomChangesAgreeWithAModel) {
    Rig rig(GetParam(), "mmd x:/d");
    std::map<string, string> model;
    std::mt19937 random(7);
    for (u32 step = 0; step < 600; step++) {
        const auto pick = [&] {
            const u32 n = random() % 24;
            return std::pair<string, string>(n % 2 ? "d" : "",
                                             string(n * n / 4, 'N') + to_string(n));
        };
        const auto join = [](const auto& p) {
            return p.first + (p.first.empty() ? "" : "/") + p.second;
        };
        const auto place = pick(), other = pick();
        const string path = join(place), text = noise(random() % 9000, step);
        const u32 action = model.contains(path) ? random() % 5 : 0;
        if (action == 0) {
            EXPECT_OK(rig.put(place.first, place.second, model[path] = text));
        } else if (action == 1) {
            EXPECT_OK(rig.writer().remove(rig[path]));
            model.erase(path);
        } else if (action == 2 && !model.contains(join(other))) {
            EXPECT_OK(rig.writer().rename(rig[path], rig[other.first], to_view(other.second)));
            model[join(other)] = model.extract(path).mapped();
        } else {
            const Ref<File> file = rig.writer().open_for_update(rig[path]).take();
            string& held = model[path];
            const usize at = random() % 12000;
            EXPECT_OK(file->write_at(at, to_view(text).bytes()));
            held.resize(max(held.size(), at + text.size()));
            held.replace(at, text.size(), text);
            held.resize(action == 3 ? held.size() : random() % 3 * (random() % 9000));
            EXPECT_OK(file->resize(held.size()));
            EXPECT_EQ(*rig.get(path), held); // through a second handle, before any commit
        }
    }
    string script, all;
    for (const auto& [path, text] : model) {
        script += " x:/" + path;
        all += text;
    }
    EXPECT_TRUE(rig.judged("for f in" + script + "; do mtype $f; done") == all);
    EXPECT_EQ(host::lines_of(rig.sh("mdir -/ -b x:")).size(), model.size() + 1);
}

TEST(Fat, NamesAreKeptExactly) {
    Rig rig(fat16);
    Lines expected;
    for (const string& name :
         {"UPPER.TXT"s, "lower.txt"s, "half.TXT"s, "Mixed.txt"s, ".profile"s, " lead"s, "a.b.c"s,
          "a+b=[c];,"s, "thirteen.char"s, "Ωμέγα"s, string(255, 'x')}) {
        EXPECT_OK(rig.put("", name, name));
        expected.insert("X:/" + name);
    }
    EXPECT_EQ(host::lines_of(rig.judged("mdir -a -b x:")), expected);
    EXPECT_OK(rig.put("", "smile 😀", ""));
    EXPECT_NE(rig.offset_of(string("\x3D\xD8\x00\xDE", 4)), 0U); // U+1F600 in UTF-16LE
    rig.remount();
    EXPECT_TRUE(rig.names("")->contains("smile 😀"));
}

TEST(Fat, NamesAndSizesThatDoNotFitAreRefused) {
    Rig rig(fat12);
    for (const char* name : {"a:b", "a*", "a?", "a\"", "<", ">", "|", "a\\b"})
        EXPECT_FAILS("any of", rig.put("", name, "x"));
    for (const char* name : {"dot.", "space ", ".", ".."})
        EXPECT_FAILS("ends with", rig.put("", name, "x"));
    EXPECT_FAILS("printable", rig.put("", "\xFF", "x"));
    EXPECT_FAILS("255", rig.put("", string(254, 'x') + "😀", "x"));
    EXPECT_FAILS("4 GiB", rig.writer().create(rig[""], "a", 1ULL << 32, {}));
    EXPECT_FAILS(
        "4 GiB",
        rig.writer().create(rig[""], "a", 0, {}).take()->write_at(~0ULL, to_view("ab").bytes()));
    EXPECT_EQ(rig.disk->writes, 0U);
}

TEST(Fat, ShortNamesAndOrphans) {
    Rig rig(fat12, ": >n; mcopy n x:/XA; mcopy n x:/YB; mcopy n 'x:/Long name'");
    rig.poke<u8>(rig.offset_of("XA         "), 0x05);
    rig.poke<u8>(rig.offset_of("YB         "), 0x9A);
    rig.poke<u8>(rig.offset_of("LONGNA~1"), 'S'); // as a DOS that knows no long names would
    rig.remount();
    EXPECT_EQ(*rig.names(""), (Lines{"σA", "ÜB", "SONGNA~1"}));
    EXPECT_OK(rig.find("üb"));
}

TEST(Fat, RubbishBehindTheEndMarkStaysHidden) {
    Rig rig(fat12, ": >n; for f in A B C; do mcopy n x:/$f; done");
    rig.poke<u8>(rig.offset_of("A          "), 0);
    rig.remount();
    EXPECT_OK(rig.put("", "NEW", ""));
    rig.remount();
    EXPECT_EQ(*rig.names(""), Lines{"NEW"});
}

TEST(Fat, AFullDiskKeepsTheOldFile) {
    Rig rig(fat12);
    const string old = noise(*rig.writer().free_bytes() - 512);
    EXPECT_OK(rig.put("", "big", old));
    EXPECT_FAILS("disk is full", rig.put("", "big", noise(513)));
    EXPECT_OK(rig.put("", "last", noise(512)));
    EXPECT_FAILS("disk is full", rig.writer().make_directory(rig[""], "d", {}));
    EXPECT_TRUE(rig.judged("mtype x:/big") == old);
}

TEST(Fat, TheFixedRootFillsToItsLastSlot) {
    Rig rig({"-F12 -r32 -a", 400});
    for (int i = 0; i < 10; i++)
        EXPECT_OK(rig.put("", "three slots long " + to_string(i), "x"));
    EXPECT_FAILS("root directory is full", rig.put("", "three slots long too", "x"));
    EXPECT_FAILS("root directory is full", rig.writer().make_directory(rig[""], "Two slots", {}));
    EXPECT_OK(rig.put("", "A", "x"));
    EXPECT_OK(rig.put("", "B", "x"));
    EXPECT_EQ(host::lines_of(rig.judged("mdir -b x:")).size(), 12U);
}

TEST(Fat, ADirectoryFillsWithLittleWorkForEachFile) {
    Rig rig({"-F16 -s8", 20000}, "mmd x:/d");
    const usize before = rig.disk->reads;
    usize count = 0, flushes = 0;
    Result<void> made;
    while ((made = rig.put("d", string(185, 'n') + to_string(count), ""))) {
        count++;
        flushes += replace(rig.disk->log, decltype(rig.disk->log){{}}).size() - 1;
    }
    EXPECT_FAILS("65536 slots", made);
    EXPECT_EQ(count, 65536U / 16 - 1);
    EXPECT_LT(rig.disk->reads - before, 30 * count);
    EXPECT_LT(flushes, 3 * count);
}

TEST(Fat, AContiguousFileMovesInOneCall) {
    Rig rig(fat32);
    EXPECT_OK(rig.put("", "big", noise(MiB)));
    EXPECT_EQ(rig.disk->largest_write, MiB);
    EXPECT_EQ(rig.disk->log.size() - 1, 2U);
    EXPECT_TRUE(*rig.get("big") == noise(MiB));
    EXPECT_EQ(rig.disk->largest_read, MiB);
}

TEST(Fat, SmallFat32AndAnUnmirroredTable) {
    Rig rig({"-F32 -s1 -R32 -a", 2000});
    EXPECT_EQ(host::to_string(rig.volume->format()), "FAT32");
    const u64 first = 32 * 512, second = first + rig.disk->peek<Le32>(36) * 512;
    rig.poke<Le16>(40, 0x81);
    rig.poke<Le32>(second + 3 * 4, 0xA0000000); // reserved bits
    rig.remount();
    EXPECT_OK(rig.put("", "a", "text"));
    EXPECT_EQ(rig.disk->peek<Le32>(first + 3 * 4), 0U);
    EXPECT_EQ(rig.disk->peek<Le32>(second + 3 * 4), 0xAFFFFFFFU);
}

TEST(Fat, AWrongFreeCountIsPutRight) {
    Rig rig(fat32);
    rig.poke<Le32>(512 + 488, 5);
    rig.remount();
    EXPECT_OK(rig.put("", "a", noise(9000)));
    EXPECT_EQ(rig.judged("mtype x:/a"), noise(9000));
}

TEST(Fat, OtherVolumesAreRefused) {
    const auto mount_with = [](u64 offset, auto value) {
        Rig rig(plain_fat16);
        rig.poke(offset, value);
        return rig.disk->mount();
    };
    EXPECT_FAILS("exFAT", mount_with(3, std::to_array({'E', 'X', 'F', 'A', 'T', ' ', ' ', ' '})));
    EXPECT_FAILS("NTFS", mount_with(3, std::to_array({'N', 'T', 'F', 'S', ' ', ' ', ' ', ' '})));
    EXPECT_FAILS("sectors of 513", mount_with(11, Le16(513)));
    EXPECT_FAILS("clusters of 0", mount_with(13, u8{0}));
    EXPECT_FAILS("more than the disk has", mount_with(19, Le16(8001)));
    EXPECT_FAILS("cannot hold", mount_with(22, Le16(2)));
    EXPECT_FAILS("no FAT is where", mount_with(fat16_start, Le16(0)));
}

TEST(Fat, DamageIsNamedAndNeverWrittenTo) {
    // a has clusters 2 to 4, b has 5 to 7, and d has 8.
    const std::tuple<u32, u16, const char*, const char*> cases[] = {
        {4, 2, "loop", "loop"},
        {3, 0xFFFF, "fewer clusters", "fewer clusters"},
        {3, 0xF000, "out of range", "out of range"},
        {3, 0xFFF7, "out of range", "out of range"},
        {3, 0, "marked free", "marked free"},
        {3, 7, "", "cross-linked"},
        {8, 8, "", "loop"},
    };
    for (const auto& [cluster, value, on_read, on_write] : cases) {
        Rig rig(plain_fat16, "seq 400 >n; mcopy n x:/a; mcopy n x:/b; mmd x:/d");
        rig.poke<Le16>(fat16_start + 2 * cluster, value);
        rig.remount();
        EXPECT_FAILS(on_read, rig.get("a"));
        EXPECT_EQ(!rig.names("d"), cluster == 8);
        EXPECT_EQ(*rig.get("b"), rig.sh("cat n"));
        EXPECT_FAILS(on_write, rig.writer().remove(rig["a"]));
        EXPECT_FAILS(on_write, rig.put("", "new", "x"));
        EXPECT_EQ(rig.disk->writes, 1U);
    }
}

TEST(Fat, ARefusedChangeLeavesEvenFsInfoAlone) {
    Rig rig(fat32, "mmd x:/d");
    rig.poke<u8>(rig.offset_of(".          ") + 26, 9);
    rig.remount();
    EXPECT_FAILS("wrong . or ..", rig.writer().remove_soon(rig["d"]));
    EXPECT_OK(rig.writer().sync());
    EXPECT_EQ(rig.disk->writes, 1U);
}

TEST(Fat, ADirectoryWithoutItsDotsIsNotWrittenTo) {
    // An end mark for ".", a wrong cluster in each, and a long name's attributes in "..".
    for (const auto& [offset, value] : {std::pair<u32, u8>{0, 0}, {26, 9}, {58, 9}, {43, 0x0F}}) {
        Rig rig(fat12, "mmd x:/d");
        rig.poke(rig.offset_of(".          ") + offset, value);
        rig.remount();
        EXPECT_FAILS("wrong . or ..", rig.put("d", "new", "x"));
    }
}

TEST(Fat, OpenFilesAndStaleNodes) {
    Rig rig(fat16, "mmd x:/d");
    EXPECT_OK(rig.put("d", "Long name 1", "one"));
    const fs::Node old = rig["d/Long name 1"], directory = rig["d"];
    {
        const Ref<File> reader = rig.volume->open(old).take();
        EXPECT_FAILS("is open", rig.writer().remove(old));
        EXPECT_FAILS("is open", rig.put("d", "LONG NAME 1", "two"));
        EXPECT_FAILS("reading only", reader->resize(0));
    }
    EXPECT_OK(rig.writer().remove(old));
    EXPECT_OK(rig.put("d", "Long name 2", "two")); // the same slots and alias
    EXPECT_FAILS("no such", rig.writer().remove(old));
    EXPECT_FAILS("not empty", rig.writer().remove(directory));
    EXPECT_OK(rig.writer().remove(rig["d/Long name 2"]));
    {
        const Ref<File> unnamed = rig.writer().create(directory, "x", 0, {}).take();
        EXPECT_OK(unnamed->resize(5000));
        EXPECT_FAILS("being written", rig.writer().remove(directory));
    }
    const Box<fs::Directory> listing = rig.volume->list(directory).take();
    EXPECT_OK(rig.writer().remove(directory));
    fs::Entry entry;
    EXPECT_FAILS("no such", listing->next(entry));
    EXPECT_FAILS("no such", rig.volume->open(old));
    EXPECT_FAILS("no such", rig.writer().create(directory, "x", 0, {}));
    EXPECT_EQ(rig.judged("mdir -b x: 2>/dev/null || :"), "");
}

TEST(Fat, DirectoriesMoveButNotIntoThemselves) {
    Rig rig(fat32, "mmd x:/a x:/a/b x:/a/b/c");
    EXPECT_FAILS("into itself", rig.writer().rename(rig["a"], rig["a/b/c"], "x"));
    EXPECT_FAILS("exists", rig.writer().rename(rig["a/b"], rig[""], "A"));
    EXPECT_OK(rig.writer().rename(rig["a/b"], rig[""], "Top"));
    EXPECT_OK(rig.writer().rename(rig["a"], rig["top/c"], "a"));
    EXPECT_OK(rig.writer().rename(rig["top"], rig[""], "TOP"));
    EXPECT_EQ(rig.judged("mdir -/ -b x:"), "X:/TOP/\nX:/TOP/c/\nX:/TOP/c/a/\n");
}

TEST(Fat, DetailsAreKeptAndTimesClamped) {
    Rig rig(fat12, ": >n; mcopy n x:/A; mcopy n x:/B");
    fs::Node a = rig["a"], b = rig["b"];
    a.modified = {1970, 6, 6};
    a.dos_attributes = 0xFF;
    b.modified = {2155, 1, 1};
    EXPECT_OK(rig.writer().set_details(a));
    EXPECT_OK(rig.writer().set_details(b));
    EXPECT_FAILS("read-only", rig.writer().remove(a));
    EXPECT_FAILS("read-only", rig.writer().open_for_update(a));
    EXPECT_EQ(rig.judged("mdir -a x: | grep -o '....-..-..'; mattrib x:/A | tr -d ' '"),
              "1980-01-01\n2107-12-31\nASHRX:/A\n");
}

TEST(Fat, AFailedWriteEndsAllWriting) {
    // Two writes for the data, one for each FAT, the entry, and each FAT again.
    for (usize failing = 1; failing <= 7; failing++) {
        Rig rig(fat16, "seq 400 >n; mcopy n x:/a");
        rig.disk->failing_write = failing;
        EXPECT_FAILS("write fault", rig.put("", "a", noise(3000)));
        EXPECT_FAILS("write fault", rig.put("", "b", "x"));
        EXPECT_EQ(rig.disk->writes, failing);
        rig.remount();
        EXPECT_EQ(*rig.get("a"), failing <= 5 ? rig.sh("cat n") : noise(3000));
    }
}

} // namespace
