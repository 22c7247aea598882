// The work of `copy` and `rip`. A file gets its name only when all of it has been written.
#pragma once

#include "fs/walk.h"
#include "kernel/lib/key_set.h"
#include "shell/file_reader.h"
#include "shell/string_list.h"

namespace shell {

// Make it on the heap: it holds several paths. Every failure is reported where it happens, so an
// Error that comes back only says whether to go on.
class Copier final : fs::Visitor {
public:
    explicit Copier(Context& context) : context_(context), reader_(context) {}

    // `to` is a device, a directory to copy into, or a new name.
    Result<void> copy(Span<const StringView> sources, StringView to);
    // Writes a file that is on no volume to the file or device `to`.
    Result<void> save(File& source, StringView from, StringView to);

private:
    // A directory that is being filled.
    struct Level {
        fs::Node directory;
        KeySet names; // that this command has used, without their case
    };

    // Files that are written, but have no names yet. Named together, they share their flushes.
    struct Unnamed {
        static constexpr usize max_count = 128;
        static constexpr u64 max_bytes = 1 * MiB;

        Vector<Ref<File>> files;
        StringList paths; // for messages
        u64 bytes = 0;
    };

    Result<void> choose_target(StringView to);
    Result<void> copy_source(StringView from);
    Result<void> copy_tree(StringView name);
    Result<void> visit(const fs::Entry& entry, StringView path, usize depth) override;
    void damaged(StringView path, const Error& error) override;

    Result<bool> claim(StringView name);
    Result<void> enter_directory(StringView name, const fs::DateTime& modified);
    Result<void> copy_entry(fs::Volume& volume, const fs::Node& node, StringView name);
    Result<void> copy_file(File& source, StringView name, const fs::DateTime& modified);
    Result<void> pour(File& source, File& sink, u64& written);
    Result<void> name_files();

    template <class T>
    Result<T> on_target(Result<T> result, StringView path);
    template <class T>
    Result<T> on_target(Result<T> result) {
        return on_target(moved(result), to_);
    }
    fs::WritableVolume& writable() const { return *target_.volume->writable(); }

    Context& context_;
    FileReader reader_;
    Ref<File> device_;    // the target, if it is a device;
    fs::Location target_; // else its directory,
    fs::Name new_name_;   // and the name that was typed for it, if any
    u64 device_offset_ = 0;
    fs::Location source_, link_target_;
    fs::Entry old_; // what claim() found
    fs::Name top_name_;
    Unnamed unnamed_;
    Vector<Level> levels_;
    usize top_levels_ = 0;   // how many there were when the walk began
    fs::PathText from_, to_; // what is being copied, for messages
    usize from_top_ = 0, to_top_ = 0;
    bool stopped_ = false;
};

} // namespace shell
