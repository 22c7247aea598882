// What every file system offers: a tree of nodes, directories to list and files to open.
// Every call may sleep, and several tasks may be inside one Volume at once.
#pragma once

#include "kernel/lib/file.h"
#include "kernel/lib/text.h"

namespace fs {

// A name as it is shown and typed: always valid UTF-8, with no control character and no '/'.
// 255 recorded bytes still fit when every one of them has to be escaped (see fs/names.h).
using Name = Text<1023>;
using PathText = Text<4095>;

enum class Kind : u8 { file, directory, link, other };

struct DateTime {
    u16 year = 0; // 0 if none is recorded
    u8 month = 0, day = 0, hour = 0, minute = 0, second = 0;
    i16 minutes_east = 0; // the time above is local to this zone
};

inline constexpr u8 dos_read_only = 0x01; // in Node::dos_attributes

// All that is needed to open something, so that a walk never looks a name up a second time.
struct Node {
    Kind kind = Kind::other;
    bool hidden = false;
    u8 dos_attributes = 0; // on FAT only
    u64 size = 0;
    DateTime modified;
    u64 identity = 0; // for directories: equal means the same directory
    u64 locator[4]{}; // the file system's own
};

struct Entry {
    Node node;
    Name name;
};

class Directory {
public:
    virtual ~Directory() = default;
    // Fills `entry` and returns true, or returns false at the end. "." and ".." are left out.
    // After an Error, `entry.name` is the damaged entry's name if that is known and empty if not,
    // and the next call goes on beyond the damage, so a listing always comes to an end.
    virtual Result<bool> next(Entry& entry) = 0;
};

// A volume that can be changed. When a call has returned, its change is on the medium, and a power
// cut in the middle can only leak space or leave a temporary file.
class WritableVolume {
public:
    // A time whose year is 0 means now.
    // The File is empty and has no name yet. Its first commit() puts it under `name`, in place of
    // any file of that name; dropped before that, it leaves nothing behind. `expected_size` lets a
    // file that cannot fit fail at once.
    virtual Result<Ref<File>> create(const Node& directory, StringView name, u64 expected_size,
                                     const DateTime& modified) = 0;
    // For writing in place, as >> and DOS programs do.
    virtual Result<Ref<File>> open_for_update(const Node& file) = 0;
    virtual Result<Node> make_directory(const Node& parent, StringView name,
                                        const DateTime& modified) = 0;
    // A file that is not open, or an empty directory.
    virtual Result<void> remove(const Node& node) = 0;
    // Replaces nothing. Cut short, it may leave both names, but never neither.
    virtual Result<void> rename(const Node& node, const Node& directory, StringView name) = 0;
    // Takes `modified` and `dos_attributes` from `node`.
    virtual Result<void> set_details(const Node& node) = 0;
    virtual Result<u64> free_bytes() = 0;

    // For many files at once. These two are commit() and remove(), and as safe against a power cut,
    // but their change is sure to be on the medium, and its space free, only after sync().
    virtual Result<void> commit_soon(File& created_here) = 0;
    virtual Result<void> remove_soon(const Node& node) = 0;
    virtual Result<void> sync() = 0;

protected:
    ~WritableVolume() = default;
};

// Directories and Files keep their Volume alive.
class Volume : public Shared {
public:
    virtual StringView label() const = 0;  // safe to print
    virtual StringView format() const = 0; // such as "ISO 9660 + Rock Ridge"
    virtual u64 size() const = 0;
    // What people should know about how it came to be mounted; as a rule, nothing.
    virtual StringView warning() const { return {}; }

    virtual WritableVolume* writable() { return nullptr; }

    virtual Node root() const = 0;
    virtual Result<Box<Directory>> list(const Node& directory) = 0;
    // An exact name wins; otherwise letter case is ignored, and ";1" is optional.
    virtual Result<void> find(const Node& directory, StringView name, Entry& found) = 0;
    virtual Result<Ref<File>> open(const Node& file) = 0;
    virtual Result<void> read_link(const Node& link, PathText& target) = 0;

    // The 8.3 name that the volume itself records for a node. If it has none, nothing is written.
    virtual Result<void> recorded_short_name(const Node& /*node*/, Writer& /*out*/) { return {}; }

    // Lines of "field: value" about one node, beyond what Node holds, for `stat`.
    virtual Result<void> describe(const Node& node, Writer& out) = 0;
    // The volume's own structures, for `volume`.
    virtual Result<void> describe(Writer& out) = 0;
};

} // namespace fs
