#include "fs/sheet_folder.h"

#include "kernel/lib/utf8.h"

namespace fs {

namespace {

constexpr Error missing{Errc::not_found, "the file that this line names is not beside the sheet"};

// Other errors, such as a bad sector, end the search.
bool is_absent(const Result<Ref<File>>& file) {
    const Errc code = file.error().code;
    return code == Errc::not_found || code == Errc::not_a_directory || code == Errc::is_a_directory;
}

StringView last_part(StringView path) {
    usize start = path.size();
    while (start > 0 && !StringView("/\\:").contains(path[start - 1]))
        start--;
    return path.substr(start);
}

// A plain ISO 9660 name has capitals, digits, and an underscore for anything else.
Name as_mastered(StringView name) {
    Name mastered;
    while (!name.empty()) {
        const u32 character = utf8::take(name);
        const char c = character < 0x80 ? static_cast<char>(character) : '_';
        mastered.put(is_letter(c) || is_digit(c) ? to_upper(c) : '_');
    }
    return mastered;
}

// Bytes that are not UTF-8 are taken as Latin-1, which the letters of Windows-1252 mostly are.
Name from_latin_1(StringView name) {
    Name converted;
    while (!name.empty())
        utf8::encode(converted, utf8::take(name));
    return converted;
}

} // namespace

StringView extension_of(StringView name) {
    return name.substr(min(name.rfind('.'), name.size()));
}

SheetFolder::SheetFolder(const Location& sheet)
    : folder_(sheet.path.view().substr(0, max<usize>(sheet.path.view().rfind('/'), 3))),
      sheet_name_(sheet.entry.name) {}

Result<Ref<File>> SheetFolder::open(StringView name, bool only_file) {
    const StringView base = last_part(name);
    // An absolute path belongs to the machine that the sheet was made on.
    const bool relative = !name.contains(':') && !name.starts_with("/") && !name.starts_with("\\");
    Result<Ref<File>> file = open_named(relative ? name : base);
    if (is_absent(file))
        file = open_named(base);
    if (is_absent(file))
        file = open_named(from_latin_1(base));
    if (is_absent(file))
        file = open_mastered(base);
    if (is_absent(file) && only_file)
        file = open_namesake(extension_of(base));
    if (is_absent(file))
        file = open_below(base);
    return is_absent(file) ? missing : file;
}

Result<Ref<File>> SheetFolder::open_named(StringView name) {
    return fs::open(name, folder_);
}

// Finds the one entry of the folder that passes the test. To pick among several would be a guess.
template <class Test>
Result<void> SheetFolder::find_only(Test is_wanted, Location& found) {
    TRY(locate(folder_, folder_, found));
    const Box<Directory> listing = TRY(found.volume->list(found.entry.node));
    u32 matches = 0;
    for (Entry entry; TRY(listing->next(entry));) {
        if (is_wanted(entry)) {
            found.entry = entry;
            matches++;
        }
    }
    return matches == 1 ? Result<void>() : missing;
}

Result<Ref<File>> SheetFolder::open_mastered(StringView name) {
    const Name wanted = as_mastered(name);
    Location found;
    TRY(find_only(
        [&](const Entry& entry) { return as_mastered(entry.name).view() == wanted.view(); },
        found));
    return fs::open(*found.volume, found.entry.node);
}

Result<Ref<File>> SheetFolder::open_below(StringView name) {
    Location found;
    Entry inside;
    const auto holds_it = [&](const Entry& entry) {
        return entry.node.kind == Kind::directory && found.volume->find(entry.node, name, inside);
    };
    TRY(find_only(holds_it, found));
    TRY(found.volume->find(found.entry.node, name, inside));
    return fs::open(*found.volume, inside.node);
}

// The pair was renamed, and the sheet was not told.
Result<Ref<File>> SheetFolder::open_namesake(StringView extension) {
    const StringView extensions[] = {extension, ".bin", ".img", ".iso", ".wav"};
    for (const StringView each : extensions) {
        Name name(sheet_name_.substr(0, sheet_name_.size() - extension_of(sheet_name_).size()));
        name.write(each);
        if (name.view().equals_ignoring_case(sheet_name_))
            continue;
        if (Result<Ref<File>> file = open_named(name); !is_absent(file))
            return file;
    }
    return missing;
}

} // namespace fs
