// From a DOS path to what it names, and back; the current drive, and each drive's directory.
#pragma once

#include "dos/files/listing.h"
#include "drivers/device.h"

namespace dos {

// A full path in DOS's one spelling: "D:\DOCS\README.TXT", or "D:\".
struct TruePath {
    DosPath text;

    u8 drive() const { return text.view()[0] - 'A'; }
    bool is_root() const { return text.view().back() == '\\'; }
    StringView names() const; // what follows the root
    TruePath parent() const;
    TruePath child(const ShortName& name) const;
    ShortName last_name() const;
};

// Takes the first name off a path, and the slashes after it.
StringView take_component(StringView& path);

class NameSpace {
public:
    static constexpr u8 drive_count = 26;
    static constexpr usize max_directory = sizeof "D:\\" - 1 + 63; // what function 47h can return
    static constexpr u8 no_drive = 0xFF;
    enum class Wildcards : u8 { refused, in_last_name };

    void start(StringView shell_directory);

    // For EXEC. An Error suits answer().
    Result<void> locate(StringView dos_path, fs::Location& found);
    // `native` is a Location's path.
    Result<TruePath> dos_path_of(StringView native);

    // Works on the text alone, as function 60h does.
    Result<TruePath> true_path(StringView dos_path, Wildcards wildcards = Wildcards::refused);
    Result<void> locate(const TruePath& path, fs::Location& found);
    Result<void> locate_directory(const TruePath& path, fs::Location& found);
    // Null unless the last name, whatever its extension, is a device's, in a directory that exists.
    Result<Device*> device_at(StringView dos_path);

    // Takes 0 for the current drive and 1 for A:, and returns 0 for A:.
    Result<u8> drive_numbered(u8 number) const;
    Result<TruePath> directory_of(u8 drive);
    void set_directory(const TruePath& path);

    // A search keeps only this number in the DTA, so it needs no end.
    Result<u32> number_directory(const TruePath& path);
    Result<TruePath> numbered_directory(u32 number) const;

    u8 current_drive = 'C' - 'A';
    u8 drive_at_work = no_drive; // the last that the present call has turned to, for INT 24h
    Listings listings;

private:
    Result<void> go_to_root(u8 drive, fs::Location& place);
    Result<void> go_down(fs::Location& place, const ShortName& name, Listing::Naming naming);
    Result<void> locate_in_mounted_tree(const TruePath& path, fs::Location& found);
    Result<void> locate_in_primary_tree(const TruePath& path, fs::Location& found);
    Result<void> go_to_primary_root(u8 drive, fs::Location& place);
    Result<void> go_to_twin(fs::Location& primary, const fs::Location& parent,
                            const Listing::Item& directory);
    Result<ShortName> name_in(const fs::Location& directory, StringView native);

    DosPath directories_[drive_count]; // empty for a root
    fs::PathText shell_directory_;     // until it is first needed, and translated
    Vector<Vector<u8>> numbered_;
    Ref<fs::Volume> primary_tree_, primary_tree_of_;
};

inline char letter_of(u8 drive) {
    return static_cast<char>('A' + drive);
}

} // namespace dos
