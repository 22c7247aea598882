// Cuts the power at every sector that an operation writes, on a disk that may also drop any of the
// sectors written since the last flush. docs/fat.md lists the complaints that are allowed here.
#include "tests/host/fat/rig.h"

#include <functional>
#include <sstream>

namespace {

using std::string;
using Disk = host::MemoryDisk;
using Allowed = std::vector<string>;

const Allowed leaks = {"Reclaimed ",        "FATs differ but appear to be intact",
                       "  Using first FAT", "Free cluster summary wrong",
                       "  Auto-correcting", "Leaving filesystem unchanged"};
const Allowed surplus_chain = {"/", "cluster chain length is > ", "  Truncating file to "};
const Allowed orphans = {"Orphaned long file name part", "  Auto-deleting"};

class PowerCut : public testing::TestWithParam<Shape> {
protected:
    // fsck's complaints, then every name and all contents as mtools sees them.
    std::pair<string, string> examine() const {
        const string all = rig.sh("fsck.fat -n img 2>&1 | sed '1d;$d'; echo ====; "
                                  "mdir -/ -b x:; mtype -s x:/ 2>&1");
        const usize middle = all.find("====");
        return {all.substr(0, middle), all.substr(middle)};
    }

    // Every prefix, every single sector, and all but every single sector.
    static std::set<std::vector<bool>> survivals(usize count) {
        std::set<std::vector<bool>> all;
        for (usize i = 0; i < count; i++) {
            std::vector<bool> prefix(count), single(count);
            std::fill_n(prefix.begin(), i + 1, true);
            single[i] = true;
            all.insert({prefix, single});
            single.flip();
            all.insert(single);
        }
        all.erase(std::vector<bool>(count));
        return all;
    }

    // Returns what mtools saw after each cut.
    std::set<string> cut(const std::function<Result<void>()>& operation, Allowed allowed) {
        allowed.insert(allowed.end(), leaks.begin(), leaks.end());
        rig.save();
        before = examine().second;
        EXPECT_OK(operation());
        EXPECT_TRUE(rig.disk->log.back().empty()) << "returned without a flush";
        std::set<string> seen;
        for (const auto& writes : rig.disk->log) {
            std::vector<Disk::Write> undo;
            for (const Disk::Write& write : writes)
                undo.push_back(rig.in_image(write.number));
            for (const std::vector<bool>& survives : survivals(writes.size())) {
                for (usize i = 0; i < writes.size(); i++)
                    if (survives[i])
                        rig.put_in_image(writes[i]);
                const auto [complaints, tree] = examine();
                expect_only(allowed, complaints);
                seen.insert(tree);
                for (const Disk::Write& old : undo)
                    rig.put_in_image(old);
            }
            for (const Disk::Write& write : writes)
                rig.put_in_image(write);
        }
        rig.judged();
        after = examine().second;
        EXPECT_NE(before, after);
        return seen;
    }

    void expect_atomic(const std::function<Result<void>()>& operation, const Allowed& also = {}) {
        for (const string& tree : cut(operation, also))
            EXPECT_TRUE(tree == before || tree == after) << tree.substr(0, 1000);
    }

    static void expect_only(const Allowed& allowed, const string& complaints) {
        std::istringstream lines(complaints);
        for (string line; std::getline(lines, line);) {
            bool known = line.empty();
            for (const string& words : allowed)
                known |= words == "/" ? line.starts_with(words) : line.find(words) != string::npos;
            EXPECT_TRUE(known) << complaints;
        }
    }

    Result<void> update(const string& path, usize size) const {
        const Ref<File> file = TRY(rig.writer().open_for_update(rig[path]));
        TRY(size < file->size()
                ? file->resize(size)
                : file->write_at(file->size(), host::to_view(noise(size - file->size())).bytes()));
        return file->commit();
    }

    // Slots 0 to 13 of d are taken, and the free clusters hold old text.
    Rig rig{GetParam(), "seq 300 >n; seq 9000 >junk; mcopy junk x:; mdel x:/junk; mmd x:/d; "
                        "mcopy n x:/old; for i in 1 2 3 4 5 6; do mcopy n \"x:/d/File $i\"; done"};
    string before, after;
};
INSTANTIATE_TEST_SUITE_P(Fat, PowerCut, testing::Values(fat12, fat16, fat32));

TEST_P(PowerCut, NewFile) {
    expect_atomic([&] { return rig.put("", "A new file", noise(600)); });
}

TEST_P(PowerCut, NewFileInADirectoryThatMustGrow) {
    expect_atomic([&] { return rig.put("d", "A name of three slots", noise(600)); });
    EXPECT_NE(after.find(noise(600)), string::npos);
}

TEST_P(PowerCut, Replacing) {
    expect_atomic([&] { return rig.put("", "old", noise(600)); });
    expect_atomic([&] { return rig.put("", "Old", "short"); });
    EXPECT_NE(after.find("X:/Old\n"), string::npos);
}

TEST_P(PowerCut, SeveralFilesAreNamedAndRemovedTogether) {
    const std::vector<string> names = {"A", "File 2", "Three slots long", "B"};
    const auto make = [&]() -> Result<void> {
        std::vector<Ref<File>> files;
        for (const string& name : names) {
            files.push_back(TRY(rig.writer().create(rig["d"], host::to_view(name), 0, {})));
            TRY(files.back()->write_at(0, host::to_view("<" + name + ">").bytes()));
        }
        for (const Ref<File>& file : files)
            TRY(rig.writer().commit_soon(*file));
        return rig.writer().sync();
    };
    const auto remove = [&]() -> Result<void> {
        for (const string& name : names)
            TRY(rig.writer().remove_soon(rig["d/" + name]));
        return rig.writer().sync();
    };
    std::set<string> seen = cut(make, {});
    for (const string& tree : seen)
        EXPECT_NE(tree.find("/File 2\n"), string::npos); // the old one, or the new
    seen.merge(cut(remove, {}));
    for (const string& tree : seen)
        for (const string& name : {names[0], names[2], names[3]})
            EXPECT_EQ(tree.find("/" + name + "\n") == string::npos,
                      tree.find("<" + name + ">") == string::npos);
}

TEST_P(PowerCut, DirectoriesRenamingAndDeleting) {
    expect_atomic([&]() -> Result<void> {
        TRY(rig.writer().make_directory(rig[""], "New directory", {}));
        return {};
    });
    expect_atomic(
        [&] { return rig.writer().rename(rig["old"], rig[""], "A new and longer name"); });
    expect_atomic([&] { return rig.writer().remove(rig["New directory"]); });
    expect_atomic([&] { return rig.writer().remove(rig["d/File 2"]); });
}

TEST_P(PowerCut, AppendingAndShortening) {
    expect_atomic([&] { return update("old", 1700); }, surplus_chain);
    expect_atomic([&] { return update("old", 100); }, surplus_chain);
}

TEST_P(PowerCut, ANameLongerThanASector) {
    expect_atomic([&] { return rig.put("", string(250, 'n'), ""); }, orphans);
    expect_atomic([&] { return rig.writer().remove(rig[string(250, 'n')]); }, orphans);
}

TEST_P(PowerCut, AMoveKeepsAtLeastOneName) {
    const Allowed both_names = {"/", "  share clusters", "  Truncating ", "  File size is "};
    const auto move = [&] { return rig.writer().rename(rig["old"], rig["d"], "moved"); };
    for (const string& tree : cut(move, both_names))
        EXPECT_TRUE(tree.find("X:/old") != string::npos || tree.find("/moved") != string::npos);
}

// Their entries are in bytes 511 and 512, and 1023 and 1024, of the table.
constexpr u32 straddling_clusters[] = {341, 682};

class Fat12PowerCut : public PowerCut {
protected:
    void fill_up_to(u32 cluster) const {
        const string name = std::to_string(cluster);
        EXPECT_OK(rig.put("", name, "x"));
        EXPECT_OK(rig.put("", name + ".x", string((cluster - 1 - rig[name].identity) * 512, 'x')));
    }
};
INSTANTIATE_TEST_SUITE_P(Fat, Fat12PowerCut, testing::Values(fat12));

TEST_P(Fat12PowerCut, AChainThatEndsAcrossTwoSectorsGrows) {
    fill_up_to(341);
    EXPECT_OK(rig.put("", "edge", noise(512)));
    ASSERT_EQ(rig["edge"].identity, 341U);
    expect_atomic([&] { return update("edge", 600); }, surplus_chain);
    expect_atomic([&] { return rig.writer().remove(rig["edge"]); });
}

TEST_P(Fat12PowerCut, AnEntryAcrossTwoSectorsIsNeverOutOfRange) {
    for (const u32 cluster : straddling_clusters) {
        fill_up_to(cluster);
        for (const usize size : {512, 1024}) { // the entry ends the chain, or leads on
            expect_atomic([&] { return rig.put("", "edge", noise(size)); });
            ASSERT_EQ(rig["edge"].identity, cluster);
            expect_atomic([&] { return rig.writer().remove(rig["edge"]); });
            rig.remount(); // so that the lowest free cluster is taken again
        }
    }
}

} // namespace
