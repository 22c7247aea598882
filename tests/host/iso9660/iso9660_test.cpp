// The reader against whole images, under the sanitizers.
#include "fs/drives.h"
#include "fs/iso9660/directory.h"
#include "fs/iso9660/mount.h"
#include "fs/walk.h"
#include "kernel/lib/inflate.h"
#include "tests/host/support/host_kernel.h"
#include "tests/host/support/host_tools.h"

#include <gtest/gtest.h>
#include <zlib.h>

#include <cstdio>
#include <dirent.h>
#include <random>
#include <set>

namespace {

using host::Lines;
using host::lines_of;
using host::output_of;
using host::printed;
using host::to_string;

std::string contents_of(const std::string& path) {
    return output_of("cat '" + path + "'");
}

std::set<std::string> stems_in(const std::string& folder, const std::string& suffix) {
    std::set<std::string> stems;
    DIR* listing = opendir(folder.c_str());
    while (const dirent* entry = listing != nullptr ? readdir(listing) : nullptr)
        if (const std::string name = entry->d_name; name.ends_with(suffix))
            stems.insert(name.substr(0, name.size() - suffix.size()));
    if (listing != nullptr)
        closedir(listing);
    return stems;
}

class MemoryDisc final : public fs::Disc {
public:
    explicit MemoryDisc(std::string image) : image_(std::move(image)) {}
    u32 sector_count() const override { return static_cast<u32>(image_.size() / sector_size); }
    Result<void> read(u64 offset, Bytes out) override {
        if (next_read_fails != Errc::none)
            return Error{replace(next_read_fails, Errc::none), "the read failed"};
        if (offset + out.size() > u64{sector_count()} * sector_size) {
            ADD_FAILURE() << "read past the end of the medium, at " << offset;
            return Error{Errc::unreadable, "past the end"};
        }
        copy_bytes(out, host::to_view(image_).bytes().subspan(offset, out.size()));
        return {};
    }

    Errc next_read_fails = Errc::none;

private:
    std::string image_;
};

Result<Ref<fs::Volume>> mount(std::string image, const iso9660::MountOptions& options = {}) {
    return iso9660::mount(make_ref<MemoryDisc>(std::move(image)).take(), options);
}

// The lines of `manifest`, with errors apart.
class Manifest final : public fs::Visitor {
public:
    explicit Manifest(fs::Volume& volume) : volume_(volume) {
        if (const Result<void> done = fs::walk(volume, volume.root(), *this); !done)
            damaged("/", done.error());
    }
    Result<void> visit(const fs::Entry& entry, StringView path, usize /*depth*/) override {
        if (const Result<void> done = add(entry.node, path); !done)
            damaged(path, done.error());
        return {};
    }
    void damaged(StringView path, const Error& error) override {
        errors += printed("{}: {}\n", path, error);
    }

    Lines lines;
    std::string errors;
    std::map<std::string, std::string> details;

private:
    Result<void> add(const fs::Node& node, StringView path) {
        fs::PathText target;
        if (node.kind == fs::Kind::link) {
            TRY(volume_.read_link(node, target));
            lines.insert(printed("l - - {} -> {}", path, target));
        } else if (node.kind == fs::Kind::file) {
            const u32 sum = TRY(checksum(node));
            lines.insert(printed("f {} {:08x} {}", node.size, sum, path));
        } else {
            lines.insert(printed("{} - - {}", node.kind == fs::Kind::other ? 'o' : 'd', path));
        }
        host::StringWriter out;
        TRY(volume_.describe(node, out));
        details[to_string(path)] = out.text;
        return {};
    }

    Result<u32> checksum(const fs::Node& node) {
        const Ref<File> file = TRY(volume_.open(node));
        EXPECT_EQ(file->size(), node.size);
        static u8 piece[70001]; // an odd size, so that reads straddle every kind of boundary
        uLong sum = 0;
        for (u64 at = 0; const usize count = TRY(file->read_at(at, piece)); at += count)
            sum = crc32(sum, piece, static_cast<uInt>(count));
        return static_cast<u32>(sum);
    }

    fs::Volume& volume_;
};

class PublicDiscs : public testing::Test {
protected:
    void SetUp() override {
        const char* found = getenv("PITLAND_DISCS");
        if (found == nullptr)
            GTEST_SKIP() << "PITLAND_DISCS is not set";
        folder = std::string(found) + "/";
    }
    std::string image(const std::string& name) const {
        return output_of("xz -dc '" + folder + name + ".iso.xz'");
    }
    Lines expected(const std::string& file) const { return lines_of(contents_of(folder + file)); }
    std::string folder;
};

TEST_F(PublicDiscs, AllMatchTheirExpectedFiles) {
    const auto names = stems_in(folder, ".iso.xz");
    EXPECT_GE(names.size(), 28U);
    for (const std::string& name : names) {
        SCOPED_TRACE(name);
        const Ref<fs::Volume> volume = mount(image(name)).take();
        const Manifest manifest(*volume);
        EXPECT_EQ(manifest.errors, "");
        EXPECT_EQ(manifest.lines, expected(name + ".expected"));
        host::StringWriter out;
        EXPECT_TRUE(volume->describe(out)) << out.text;
    }
}

TEST_F(PublicDiscs, LaterSessions) {
    const Ref<fs::Volume> volume = mount(image("odfs-multisession"), {175}).take();
    EXPECT_EQ(to_string(volume->label()), "SESSION2");
    EXPECT_EQ(Manifest(*volume).lines, expected("odfs-multisession.session175.txt"));
    EXPECT_EQ(to_string(mount(image("utillinux-multisession"), {348}).take()->label()),
              "third session");
}

TEST_F(PublicDiscs, TheUserChoosesTheTree) {
    const std::string both = image("dftt-two-trees");
    const Ref<fs::Volume> joliet = mount(both, {0, iso9660::Tree::joliet}).take();
    EXPECT_EQ(to_string(joliet->format()), "ISO 9660 + Joliet");
    EXPECT_NE(Manifest(*joliet).lines, expected("dftt-two-trees.expected"));
    EXPECT_EQ(to_string(mount(both, {0, iso9660::Tree::primary}).take()->format()), "ISO 9660");
    EXPECT_STREQ(mount(image("libarchive-nero"), {0, iso9660::Tree::rock_ridge}).error().cause,
                 "this disc has no Rock Ridge entries");
}

class FixedDrive final : public fs::Drive {
public:
    explicit FixedDrive(const Ref<fs::Volume>& volume) : volume_(volume) {}
    Result<Ref<fs::Volume>> volume() override { return volume_; }
    void describe(Writer& /*out*/) override {}

private:
    Ref<fs::Volume> volume_;
};

// The images of tests/system/iso_samples.py.
class Samples : public testing::Test {
protected:
    static void SetUpTestSuite() {
        folder = output_of("mktemp -d");
        folder.back() = '/';
        output_of("tools/python -B tests/system/iso_samples.py '" + folder + "'");
    }
    static void TearDownTestSuite() { output_of("rm -r '" + folder + "'"); }
    void TearDown() override { fs::release_letter('E'); }

    static std::string image(const std::string& name) {
        return contents_of(folder + name + ".iso");
    }
    static Ref<fs::Volume> insert(const std::string& name) {
        Ref<fs::Volume> volume = mount(image(name)).take();
        fs::release_letter('E');
        fs::assign_letter('E', make_ref<FixedDrive>(volume).take()).take();
        return volume;
    }
    // The start of the file, or the cause of the error.
    static std::string cat(StringView path, StringView current = "E:/") {
        Result<Ref<File>> file = fs::open(path, current);
        if (!file)
            return printed("{}", file.error());
        u8 start[32];
        return {start, start + (*file)->read_at(0, start).take()};
    }
    static std::string place_of(StringView path, fs::LastLink last = fs::LastLink::follow) {
        fs::Location found;
        fs::locate(path, "E:/dir", found, last).take();
        return printed("{} [{}]", found.path, found.entry.name);
    }

    static inline std::string folder;
};

#define EXPECT_HAS(text, part) EXPECT_PRED_FORMAT2(testing::IsSubstring, part, text)

TEST_F(Samples, EachGivesItsLinesAndItsErrors) {
    const auto names = stems_in(folder, ".iso");
    EXPECT_GT(names.size(), 60U);
    for (const std::string& name : names) {
        SCOPED_TRACE(name);
        Lines lines;
        std::string errors;
        if (Result<Ref<fs::Volume>> volume = mount(image(name))) {
            const Manifest manifest(**volume);
            lines = manifest.lines;
            errors = manifest.errors;
        } else {
            errors = printed("{}\n", volume.error());
        }
        EXPECT_EQ(lines, lines_of(contents_of(folder + name + ".expected")));
        Lines unexplained = lines_of(errors);
        for (const std::string& cause : lines_of(contents_of(folder + name + ".errors"))) {
            EXPECT_HAS(errors, cause);
            std::erase_if(unexplained,
                          [&](const std::string& line) { return line.find(cause) != line.npos; });
        }
        EXPECT_EQ(unexplained, Lines{});
    }
}

TEST_F(Samples, EveryListedNameCanBeTyped) {
    for (const char* name : {"awkward_names", "shift_jis", "primary_names", "joliet_with_versions",
                             "relocated_to_rr_moved"}) {
        const Ref<fs::Volume> volume = insert(name);
        for (const auto& [path, details] : Manifest(*volume).details) {
            fs::Location found;
            ASSERT_TRUE(fs::locate(host::to_view(path), "E:/", found)) << path;
            EXPECT_EQ(to_string(found.path), "E:" + path);
        }
    }
}

TEST_F(Samples, RawShiftJisIsNotSplitAtItsSecondByte) {
    insert("shift_jis");
    EXPECT_EQ(cat("E:\\\x95\\\\\x83\\.txt"), "so");
    EXPECT_EQ(cat("%95%5c\\%83%5c.TXT"), "so");
    EXPECT_EQ(cat("CAF\xC9"), "latin");
}

TEST_F(Samples, VersionsAndFullStopsAreOptional) {
    insert("primary_names");
    EXPECT_EQ(cat("v.txt"), "one");
    EXPECT_EQ(cat("V.TXT;1"), "one");
    EXPECT_EQ(cat("v.txt;3"), "three");
    EXPECT_EQ(cat("V.TXT;2"), "no such file or directory");
    EXPECT_EQ(cat("dot.;1"), "2");
    EXPECT_EQ(cat("BARE;1"), "1");
    EXPECT_EQ(cat("only"), "newest") << "ONLY.;5 is recorded before ONLY.;4";
    EXPECT_EQ(cat("only."), "newest");
    EXPECT_EQ(cat("ONLY.;1"), "no such file or directory") << "there are only versions 4 and 5";
    EXPECT_EQ(cat("V.TX"), "no such file or directory");
    insert("links");
    EXPECT_EQ(cat("/dir/case;1"), "lower") << "without_version ranks above other_case";
    EXPECT_EQ(cat("/dir/stop."), "with") << "exact ranks above without_version";
}

TEST_F(Samples, EntriesThatLookAlikeAreReachedByNumber) {
    insert("namesakes");
    EXPECT_EQ(cat("CAF%C9"), "spelled");
    EXPECT_EQ(cat("CAF%C9;;1"), "spelled");
    EXPECT_EQ(cat("CAF%C9;;2"), "escaped");
    EXPECT_EQ(cat("CAF%C9;;3"), "no such file or directory");
    EXPECT_EQ(cat("CAF%C9;;0"), "no such file or directory");
    EXPECT_EQ(place_of("/DIR;;2/inner"), "E:/DIR;;2/INNER [INNER]");
}

TEST_F(Samples, ANarrowedSearchLooksOnlyWhereItIsTold) {
    const Ref<fs::Volume> volume = insert("primary_names");
    fs::Entry entry;
    std::vector<u64> positions;
    for (const char* name : {"BARE", "V.TXT"}) {
        ASSERT_TRUE(volume->find(volume->root(), name, entry));
        positions.push_back(entry.node.locator[iso9660::locator::record]);
    }
    const auto finds = [&](StringView name, usize count) {
        iso9660::Directory search(static_cast<iso9660::Volume&>(*volume), volume->root());
        search.keep_to({positions.data(), count});
        return search.find(name, entry).error().code != Errc::not_found;
    };
    EXPECT_TRUE(finds("v.txt", 2)) << "it is at the second position in only_";
    EXPECT_EQ(to_string(entry.name), "V.TXT");
    EXPECT_FALSE(finds("DOT", 2)) << "it is at no position in only_";
    EXPECT_FALSE(finds("BARE", 0)) << "narrowed_ is set, and only_ is empty";
}

TEST_F(Samples, PathsAndLinks) {
    insert("links");
    EXPECT_EQ(cat("e:DIR\\absolute"), "found");
    EXPECT_EQ(cat("short/../file"), "found");
    EXPECT_EQ(cat("E:file", "E:/dir"), "found");
    EXPECT_EQ(cat("E:dir/file", "D:/other"), "found");
    EXPECT_EQ(cat("/dir/case"), "lower");
    EXPECT_EQ(cat("/dir/Case"), "upper");
    EXPECT_EQ(cat("/dir/CASE"), "upper") << "among equals the first wins: Case, not case";
    EXPECT_EQ(cat("/dir/éσж"), "folded");
    EXPECT_EQ(cat("/dir/a\\b"), "literal");
    EXPECT_EQ(cat("\\dir\\a\\b"), "split");
    EXPECT_EQ(cat("chain40"), "found");
    EXPECT_HAS(cat("chain41"), "more than 40");
    EXPECT_HAS(cat("self"), "links loop");
    EXPECT_EQ(cat("dangling"), "no such file or directory");
    EXPECT_EQ(cat("dir/file/"), "not a directory");
    EXPECT_EQ(cat("dir"), "is a directory");
    EXPECT_HAS(cat(host::to_view(std::string(5000, 'x'))), "longer than 4095");
    EXPECT_EQ(place_of(""), "E:/dir [dir]");
    EXPECT_EQ(place_of("UP"), "E:/dir/sub [sub]");
    EXPECT_EQ(place_of("UP", fs::LastLink::keep), "E:/dir/up [up]");
    EXPECT_EQ(place_of("sub/.."), "E:/dir [dir]");
    EXPECT_EQ(place_of("../../.."), "E:/ []");
}

TEST_F(Samples, LookUpNamesTheDamageAndPassesIt) {
    insert("no_last_part");
    EXPECT_HAS(cat("victim.txt"), "no last part");
    EXPECT_EQ(cat("zafter.txt"), "after") << "it stands behind a damaged entry";
    EXPECT_EQ(cat("before.txt"), "before") << "later damage must not spoil a match";
    EXPECT_EQ(cat("missing"), "no such file or directory") << "the damaged entry has another name";
    insert("zero_record_length");
    EXPECT_HAS(cat("victim.txt"), "length of zero") << "the name may be in the lost record";
    EXPECT_EQ(cat("zafter.txt"), "after") << "it stands behind a lost record";
    EXPECT_EQ(cat("before.txt"), "before") << "a later lost record must not spoil a match";
}

TEST_F(Samples, LookUpPassesABadSectorButNotCtrlCOrADiscChange) {
    for (const Errc code : {Errc::unreadable, Errc::cancelled, Errc::disc_changed}) {
        const auto disc = make_ref<MemoryDisc>(image("record_ends_with_its_sector")).take();
        const Ref<fs::Volume> volume = iso9660::mount(disc, {}).take();
        iso9660::Directory search(static_cast<iso9660::Volume&>(*volume), volume->root());
        fs::Entry entry;
        ASSERT_TRUE(search.next(entry)); // so the next read is of the second sector
        disc->next_read_fails = code;
        const Result<void> found = search.find("f0001.txt", entry);
        if (code == Errc::unreadable)
            EXPECT_TRUE(found) << "F0001.TXT stands before the bad sector";
        else
            EXPECT_TRUE(found.error().code == code)
                << "an error that ends a walk is the result, even after a match";
    }
}

TEST_F(Samples, ReadsAtAnyOffsetAgreeWithAWholeRead) {
    std::mt19937 random(1);
    for (const auto& [name, path] : {std::pair{"compressed", "parts"},
                                     {"compressed", "holes"},
                                     {"interleaved", "PARTS.BIN"},
                                     {"interleaved", "XAR.BIN"}}) {
        insert(name);
        const Ref<File> file = fs::open(path, "E:/").take();
        std::vector<u8> whole(file->size());
        file->read_at(0, {whole.data(), whole.size()}).take();
        for (int i = 0; i < 40; i++) {
            const usize at = random() % (whole.size() + 1);
            std::vector<u8> piece(random() % 40000);
            const usize count = file->read_at(at, {piece.data(), piece.size()}).take();
            ASSERT_EQ(count, min(piece.size(), whole.size() - at));
            ASSERT_TRUE(std::equal(piece.begin(), piece.begin() + count, whole.begin() + at));
        }
    }
}

TEST_F(Samples, Descriptions) {
    auto details = Manifest(*insert("posix_details")).details;
    EXPECT_HAS(details["/tool"], "mode: 4755 (-rwsr-xr-x)\nlinks: 1\nowner: 1000\ngroup: 50\n");
    EXPECT_HAS(details["/tool"], "recorded: 1999-12-31 23:59:58 -08:00\n");
    EXPECT_HAS(details["/tool"], "modified: 2024-02-29 13:14:15 +05:30\n");
    EXPECT_HAS(details["/tool"], "accessed: 2025-01-01 00:00:00 -05:00\n");
    EXPECT_HAS(details["/tty"], "device: 4, 64\n");
    EXPECT_HAS(Manifest(*insert("xa_with_skip_0")).details["/aXA"], "0D55h (Form 1)");
    EXPECT_HAS(Manifest(*insert("associated_and_hidden")).details["/MAC.APP"],
               "type 'APPL', creator 'ttxt'");

    host::StringWriter out;
    ASSERT_TRUE(insert("high_sierra_512")->describe(out));
    EXPECT_HAS(out.text, "publisher: PUBLISHER\n  created: 1999-12-31 23:59:58");
    EXPECT_HAS(out.text, "  DEEP\n");
}

TEST(Inflate, AgreesWithZlibAndRefusesWhatIsCutShort) {
    std::mt19937 random(2);
    for (int round = 0; round < 40; round++) {
        std::vector<u8> plain(random() % 70000);
        const u32 spread = 1U << random() % 9;
        for (usize i = 0; i < plain.size(); i++) // skewed, so that some codes are long
            plain[i] = i > 300 && random() % 4 != 0 ? plain[i - 300] : random() % spread & random();
        std::vector<u8> packed(compressBound(plain.size()));
        uLongf size = packed.size();
        ASSERT_EQ(compress2(packed.data(), &size, plain.data(), plain.size(), round % 10), Z_OK);

        std::vector<u8> back(plain.size());
        const Bytes out(back.data(), back.size());
        ASSERT_EQ(inflate_zlib({packed.data(), size}, out).take(), plain.size());
        EXPECT_EQ(back, plain);
        EXPECT_FALSE(inflate_zlib({packed.data(), random() % size}, out));
        EXPECT_FALSE(inflate_zlib({packed.data(), size}, out.first(out.size() - 1)));
    }
}

} // namespace
