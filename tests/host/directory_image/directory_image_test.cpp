// Images of made-up trees, read back by our reader and by xorriso, libarchive and isoinfo.
#include "fs/directory_image.h"
#include "fs/iso9660/mount.h"
#include "fs/short_name.h"
#include "fs/walk.h"
#include "tests/host/support/host_kernel.h"
#include "tests/host/support/host_tools.h"

#include <gtest/gtest.h>

#include <cstdio>

namespace {

using fs::Kind;
using host::Lines;
using host::lines_of;
using host::output_of;
using host::printed;
using host::to_string;
using host::to_view;
using std::string;

constexpr u64 GiB = u64{1024} * MiB;
constexpr fs::DateTime noon{1995, 8, 24, 12, 30, 15, 0};

// Every byte depends on its file and its offset, so a misplaced one shows.
class PatternFile final : public File {
public:
    explicit PatternFile(const fs::Node& node) : node_(node) {}
    u64 size() const override { return node_.size; }
    Result<usize> read_at(u64 offset, Bytes out) override {
        const usize count = min<u64>(out.size(), size() - min(offset, size()));
        for (usize i = 0; i < count; i++)
            out[i] = static_cast<u8>((offset + i + node_.identity) % 251);
        return count;
    }

private:
    fs::Node node_;
};

class Tree final : public fs::Volume {
public:
    struct Member {
        fs::Node node;
        string name, target;
        std::vector<usize> children;
        Error fault;
    };

    Tree() { members.push_back({{.kind = Kind::directory, .modified = noon}, "", "", {}, {}}); }
    usize add(usize parent, const string& name, Kind kind = Kind::file, u64 size = 0,
              const string& target = "") {
        const usize index = members.size();
        members.push_back({{kind, false, 0, size, noon, index, {}}, name, target, {}, {}});
        members[parent].children.push_back(index);
        return index;
    }

    StringView label() const override { return ""; }
    StringView format() const override { return ""; }
    u64 size() const override { return 0; }
    fs::Node root() const override { return members[0].node; }
    Result<Box<fs::Directory>> list(const fs::Node& directory) override {
        return Box<fs::Directory>(TRY(make_box<Listing>(*this, directory.identity)));
    }
    Result<void> find(const fs::Node&, StringView, fs::Entry&) override { return unused; }
    Result<Ref<File>> open(const fs::Node& file) override {
        return Ref<File>(TRY(make_ref<PatternFile>(members[file.identity].node)));
    }
    Result<void> read_link(const fs::Node& link, fs::PathText& target) override {
        target.assign(to_view(members[link.identity].target));
        return {};
    }
    Result<void> describe(const fs::Node&, Writer&) override { return unused; }
    Result<void> describe(Writer&) override { return unused; }

    std::vector<Member> members;

private:
    static constexpr Error unused{Errc::unsupported, "an image has no need of this"};

    struct Listing final : fs::Directory {
        Listing(Tree& owner, usize index) : tree(owner), children(owner.members[index].children) {}
        Result<bool> next(fs::Entry& entry) override {
            if (at == children.size())
                return false;
            const Member& member = tree.members[children[at++]];
            entry.node = member.node;
            entry.name.assign(to_view(member.name));
            return member.fault.code == Errc::none ? Result<bool>(true) : member.fault;
        }
        Tree& tree;
        const std::vector<usize>& children;
        usize at = 0;
    };
};

class ImageDisc final : public fs::Disc {
public:
    explicit ImageDisc(const Ref<File>& image) : image_(image) {}
    u32 sector_count() const override { return static_cast<u32>(image_->size() / sector_size); }
    Result<void> read(u64 offset, Bytes out) override {
        EXPECT_EQ(TRY(image_->read_at(offset, out)), out.size());
        return {};
    }

private:
    Ref<File> image_;
};

string part_of(File& file, u64 offset, usize length) {
    string bytes(length, '?');
    bytes.resize(file.read_at(offset, {reinterpret_cast<u8*>(bytes.data()), length}).take());
    return bytes;
}

// A line for each entry with all that should survive, and a sample from each GiB of a file.
struct Survey final : fs::Visitor {
    explicit Survey(fs::Volume& surveyed) : volume(surveyed) {
        fs::walk(volume, volume.root(), *this).take();
    }
    Result<void> visit(const fs::Entry& entry, StringView path, usize /*depth*/) override {
        const fs::Node& node = entry.node;
        const fs::DateTime& time = node.modified;
        fs::PathText target;
        if (node.kind == Kind::link)
            TRY(volume.read_link(node, target));
        string line = printed("{} {} {} {}-{}-{} {}:{}:{} {} {}", path, static_cast<u32>(node.kind),
                              node.hidden, time.year, time.month, time.day, time.hour, time.minute,
                              time.second, time.minutes_east, target);
        if (node.kind == Kind::file) {
            const Ref<File> file = TRY(volume.open(node));
            line += printed(" {} ", node.size) + part_of(*file, 0, min<u64>(node.size, 8000));
            for (u64 at = GiB; at < node.size; at += GiB)
                line += part_of(*file, at - 4000, 8000);
        }
        lines.insert(line);
        paths.insert(to_string(path));
        return {};
    }
    void damaged(StringView path, const Error& error) override {
        ADD_FAILURE() << printed("{}: {}", path, error);
    }

    fs::Volume& volume;
    Lines lines, paths;
};

class DirectoryImage : public testing::Test {
protected:
    void SetUp() override { folder.pop_back(); }
    void TearDown() override { run("chmod -R u+w . && rm -r \"$PWD\""); }

    Result<Ref<File>> make() { return fs::make_directory_image(tree, tree->root(), "My disc"); }
    Ref<fs::Volume> mount(iso9660::Tree which = iso9660::Tree::best) {
        return iso9660::mount(make_ref<ImageDisc>(make().take()).take(), {0, which}).take();
    }
    void expect_round_trip() { EXPECT_TRUE(Survey(*mount()).lines == Survey(*tree).lines); }

    // Writes t.iso in pieces of an odd size. Past `limit` it is a hole.
    void save(u64 limit = GiB) {
        const Ref<File> image = make().take();
        FILE* out = fopen((folder + "/t.iso").c_str(), "w");
        for (u64 at = 0; at < min(limit, image->size()); at += 1777) {
            const string piece = part_of(*image, at, 1777);
            fwrite(piece.data(), 1, piece.size(), out);
        }
        fclose(out);
        run(printed("truncate -s {} t.iso", image->size()));
    }
    string run(const string& command) const {
        return output_of("cd '" + folder + "' && export LC_ALL=C.UTF-8 TZ=UTC && " + command);
    }

    void add_ordinary_entries() {
        const usize docs = tree->add(0, "My Documents", Kind::directory);
        tree->add(0, "readme.txt", Kind::file, 2049);
        tree->add(0, "README.TXT", Kind::file, 2048);
        tree->add(0, "empty");
        tree->add(0, "a", Kind::directory);
        tree->add(docs, "Grüße 日本.html", Kind::file, 1);
        tree->add(docs, string(255, 'n'), Kind::file, 5000);
        tree->add(docs, "up", Kind::link, 0, "../readme.txt");
        string target = "/etc";
        for (usize i = 0; i < 38; i++) // xorriso takes up to 1,023 bytes
            target += "/./" + string(i + 1, 't') + "/..";
        tree->add(docs, "far", Kind::link, 0, target);
        for (usize i = 0, parent = docs; i < 12; i++)
            parent = tree->add(parent, "level " + std::to_string(i), Kind::directory);
        for (usize i = 0; i < 60; i++)
            tree->add(docs, string(150 + i, 'x'), Kind::file, i);
        // These meet the end of an SL entry in every way.
        for (usize length = 230; length < 260; length++)
            tree->add(0, std::to_string(length), Kind::link, 0, string(length, 'a') + "/../b");
    }

    Ref<Tree> tree = make_ref<Tree>().take();
    string folder = output_of("mktemp -d");
};

TEST_F(DirectoryImage, OtherReadersExtractTheSameTree) {
    add_ordinary_entries();
    save();
    run("mkdir b && bsdtar -xf t.iso -C b");
    run("xorriso -report_about WARNING -return_with WARNING 32 -osirrox on -indev t.iso "
        "-extract / x 2>&1");
    run("diff -r --no-dereference b x");
    EXPECT_EQ(lines_of(run("find x -mindepth 1 -printf '/%P\\n'")), Survey(*tree).paths);
    EXPECT_EQ(run("cat x/readme.txt"), part_of(*tree->open(tree->members[2].node).take(), 0, 9999));
    EXPECT_EQ(run("readlink -n x/My*/far"), tree->members[9].target);
    EXPECT_EQ(run("date -r b/empty '+%F %T'"), "1995-08-24 12:30:15\n");
    EXPECT_NE(run("isoinfo -d -i t.iso").find("Volume id: MY_DISC\n"), string::npos);
}

TEST_F(DirectoryImage, RecordsAndBothPathTablesAreInOrder) {
    const usize zoo = tree->add(0, "zoo", Kind::directory);
    for (const char* name : {"ab.c", "long file name.text", "a.z", "LONGFI~1.TEX", "ab"})
        tree->add(0, name);
    tree->add(zoo, "ant", Kind::directory);
    tree->add(tree->add(0, "bar", Kind::directory), "yak", Kind::directory);
    save();
    EXPECT_EQ(run("isoinfo -f -i t.iso"), "/A.Z;1\n/AB.;1\n/AB.C;1\n/BAR\n/LONGFI~1.TEX;1\n"
                                          "/LONGFI~2.TEX;1\n/ZOO\n/BAR/YAK\n/ZOO/ANT\n");
    // Number, parent, extent in hexadecimal, name.
    EXPECT_EQ(run("isoinfo -p -i t.iso | tail -n +2 | xargs"),
              "1: 1 14 2: 1 15 BAR 3: 1 16 ZOO 4: 2 17 YAK 5: 3 18 ANT\n");
    using namespace std::string_literals;
    EXPECT_EQ(part_of(*make().take(), 19 * 2048, 22), "\1\0\0\0\0\x14\0\1\0\0"
                                                      "\3\0\0\0\0\x15\0\1BAR\0"s);
}

TEST_F(DirectoryImage, OddEntriesSurvive) {
    add_ordinary_entries();
    tree->add(0, string(fs::Name::capacity, 'w'), Kind::link, 0,
              string(fs::PathText::capacity, '/'));
    for (const char* target : {"/", "a/", "a//b", ".", "..", "..."})
        tree->add(0, printed("link {}", tree->members.size()), Kind::link, 0, target);
    for (const char* name : {"...", " ", "%2E", "x;1", "twice", "twice"})
        tree->add(0, name, Kind::file, 3);
    tree->add(0, "pipe", Kind::other);
    tree->members[2].node.hidden = true;
    tree->members[3].node.modified = {};
    tree->members[4].node.modified.minutes_east = -210;
    for (usize i = 0, parent = 0; i < fs::max_walk_depth; i++)
        parent = tree->add(parent, "d", Kind::directory);
    expect_round_trip();
}

TEST_F(DirectoryImage, AnEmptyDirectory) {
    save();
    EXPECT_EQ(run("bsdtar -tf t.iso"), ".\n");
    expect_round_trip();
}

TEST_F(DirectoryImage, TenThousandLikeNamesStayDistinct) {
    for (u32 i = 0; i < 10'000; i++)
        tree->add(0, printed("photograph {}.jpeg", i), Kind::file, i % 3);
    expect_round_trip();
    const Lines paths = Survey(*mount(iso9660::Tree::primary)).paths;
    EXPECT_EQ(std::set<string>(paths.begin(), paths.end()).size(), 10'000U);
    for (const char* path : {"/PHOTOG~9.JPE", "/PHOTO~10.JPE", "/PH~10000.JPE"})
        EXPECT_EQ(paths.count(path), 1U) << path;
}

TEST_F(DirectoryImage, HugeFilesHaveSeveralExtents) {
    tree->add(0, "huge", Kind::file, 9 * GiB + 5);
    tree->add(0, "just over", Kind::file, 4 * GiB - 2047);
    tree->add(0, "last", Kind::file, 7);
    expect_round_trip();
    save(64 * KiB);
    EXPECT_EQ(run("xorriso -indev t.iso -lsl 2>/dev/null | awk '{print $5}' | xargs"),
              "9663676421 4294965249 7\n");
}

TEST_F(DirectoryImage, FaultsAreNamed) {
    const usize file = tree->add(0, "file", Kind::file, 100);
    EXPECT_EQ(fs::make_directory_image(tree, tree->members[file].node, "").error().code,
              Errc::not_a_directory);

    const Ref<File> image = make().take();
    tree->members[file].node.size = 99;
    u8 sector[2048];
    EXPECT_EQ(printed("{}", image->read_at(21 * sizeof sector, sector).error()),
              "a file has shrunk since its directory was attached");

    tree->members[file].node.size = 1025 * GiB;
    EXPECT_EQ(printed("{}", make().error()), "an image holds at most 1024 GiB");
    tree->members[file].fault = {Errc::damaged, "scratched"};
    EXPECT_EQ(printed("{}", make().error()), "scratched");

    tree->members[0].children.clear();
    for (u32 i = 0; i < fs::max_image_directories; i++)
        tree->add(0, "d", Kind::directory);
    EXPECT_EQ(printed("{}", make().error()), "an image holds at most 65535 directories");
}

// The aliases are those of Microsoft's FAT specification, "The Basis-Name Generation Algorithm",
// except that the stem runs to the last full stop, as it does on Windows.
TEST(ShortName, Aliases) {
    const std::pair<const char*, const char*> cases[] = {
        {"The quick brown.fox", "THEQUI~1.FOX"},
        {".bashrc", "BASHRC~1"},
        {"a.tar.gz", "ATAR~1.GZ"},
        {"a+b=[c].html", "A_B__C~1.HTM"},
        {"né.txt", "N_~1.TXT"},
        {"...", "_~1"},
        {"name.", "NAME~1"},
    };
    for (const auto& [name, alias] : cases) {
        EXPECT_FALSE(fs::is_short_name(name)) << name;
        EXPECT_EQ(to_string(fs::ShortName::basis_of(name).numbered(1).text()), alias);
    }
    for (const char* name : {"command.com", "A", "12345678.123", "$-_~{}!#.@^`"})
        EXPECT_TRUE(fs::is_short_name(name)) << name;
    EXPECT_FALSE(fs::is_short_name(""));
}

} // namespace
