// The reader against whole images, under the sanitizers.
#include "fs/iso9660/mount.h"
#include "fs/walk.h"
#include "tests/host/support/host_kernel.h"

#include <gtest/gtest.h>
#include <zlib.h>

#include <cstdio>
#include <cstring>
#include <dirent.h>
#include <set>

namespace {

using host::printed;
using host::to_string;
using Lines = std::multiset<std::string>;

std::string output_of(const std::string& command) {
    FILE* pipe = popen(command.c_str(), "r");
    std::string all;
    char piece[65536];
    while (const usize count = fread(piece, 1, sizeof piece, pipe))
        all.append(piece, count);
    EXPECT_EQ(pclose(pipe), 0) << command;
    return all;
}

Lines lines_of(const std::string& text) {
    Lines lines;
    for (usize at = 0, end = 0; (end = text.find('\n', at)) != std::string::npos; at = end + 1)
        lines.insert(text.substr(at, end - at));
    return lines;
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
        if (offset + out.size() > u64{sector_count()} * sector_size) {
            ADD_FAILURE() << "read past the end of the medium, at " << offset;
            return Error{Errc::unreadable, "past the end"};
        }
        copy_bytes(out, host::to_view(image_).bytes().subspan(offset, out.size()));
        return {};
    }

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
    Lines expected(const std::string& file) const {
        return lines_of(output_of("cat '" + folder + file + "'"));
    }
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

} // namespace
