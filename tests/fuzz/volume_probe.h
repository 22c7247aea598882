// Does to a volume all that the shell can, and checks what every file system promises.
#pragma once

#include "fs/walk.h"
#include "tests/fuzz/fuzz.h"

#include <vector>

class VolumeProbe final : fs::Visitor {
public:
    explicit VolumeProbe(fs::Volume& volume) : volume_(volume) {}

    void run() {
        check_safe(volume_.label());
        host::StringWriter description;
        (void)volume_.describe(description);
        check_safe(host::to_view(description.text), "\n");
        (void)fs::walk(volume_, volume_.root(), *this);
    }

private:
    static constexpr int max_entries = 300; // keeps each input quick

    Result<void> visit(const fs::Entry& entry, StringView path, usize depth) override {
        if (++entries_ > max_entries)
            return Error{Errc::cancelled, "enough"};
        check_safe(path);
        CHECK(!entry.name.empty() && !entry.name.view().contains('/'));
        host::StringWriter description;
        (void)volume_.describe(entry.node, description);
        check_safe(host::to_view(description.text), "\n");

        fs::Entry found;
        if (depth == 0 && entries_ < 8)
            (void)volume_.find(volume_.root(), entry.name, found);
        fs::PathText target;
        if (entry.node.kind == fs::Kind::link && volume_.read_link(entry.node, target))
            check_safe(target);
        if (Result<Ref<File>> file = fs::open(volume_, entry.node))
            read_both_ends(**file);
        return {};
    }

    void damaged(StringView path, const Error& error) override {
        check_safe(path);
        CHECK(!host::printed("{}", error).empty());
    }

    void read_both_ends(File& file) {
        const u64 size = file.size();
        for (const u64 offset : {u64{0}, size / 2, size - min<u64>(size, 100)}) {
            Result<usize> count = file.read_at(offset, {buffer_.data(), buffer_.size()});
            CHECK(!count || *count == min<u64>(buffer_.size(), size - offset));
        }
    }

    fs::Volume& volume_;
    int entries_ = 0;
    std::vector<u8> buffer_ = std::vector<u8>(5000);
};
