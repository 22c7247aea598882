// The text of paths, and the current drive and directories.
#include "dos/files/name_space.h"

#include "dos/files/dos_error.h"
#include "fs/drives.h"

namespace dos {
namespace {

constexpr usize drive_length = sizeof "D:" - 1, root_length = sizeof "D:\\" - 1;

TruePath root_of(u8 drive) {
    TruePath root;
    print(root.text, "{}:\\", letter_of(drive));
    return root;
}

bool has_drive(StringView path) {
    return path.size() >= drive_length && path[1] == ':';
}

} // namespace

StringView take_component(StringView& path) {
    usize end = 0;
    while (end < path.size() && !is_slash(path[end]))
        end++;
    const StringView component = path.substr(0, end);
    while (end < path.size() && is_slash(path[end]))
        end++;
    path = path.substr(end);
    return component;
}

StringView TruePath::names() const {
    return text.view().substr(root_length);
}

TruePath TruePath::parent() const {
    return {text.view().substr(0, max(text.view().rfind('\\'), root_length))};
}

TruePath TruePath::child(const ShortName& name) const {
    TruePath below = *this;
    print(below.text, "{}{}", is_root() ? "" : "\\", name.text());
    return below;
}

ShortName TruePath::last_name() const {
    ShortName name;
    parse_name(text.view().substr(text.view().rfind('\\') + 1), name);
    return name;
}

void NameSpace::start(StringView shell_directory) {
    if (!has_drive(shell_directory))
        return;
    current_drive = to_upper(shell_directory[0]) - 'A';
    shell_directory_.assign(shell_directory);
}

Result<u8> NameSpace::drive_numbered(u8 number) const {
    const u8 drive = number == 0 ? current_drive : number - 1;
    if (drive >= drive_count || !fs::drive(letter_of(drive)))
        return refusal(DosError::invalid_drive);
    return drive;
}

Result<TruePath> NameSpace::directory_of(u8 drive) {
    if (!shell_directory_.empty() && shell_directory_.view()[0] == letter_of(drive))
        set_directory(TRY(dos_path_of(shell_directory_)));
    return directories_[drive].empty() ? root_of(drive) : TruePath{directories_[drive]};
}

void NameSpace::set_directory(const TruePath& path) {
    directories_[path.drive()] = path.text;
    if (shell_directory_.view().starts_with(path.text.view().substr(0, drive_length)))
        shell_directory_.clear();
}

Result<TruePath> NameSpace::true_path(StringView dos_path, Wildcards wildcards) {
    const Error bad_path = refusal(DosError::path_not_found);
    if (dos_path.empty() || dos_path.size() >= DosPath::capacity)
        return bad_path;
    u8 number = 0;
    if (has_drive(dos_path)) {
        number = is_letter(dos_path[0]) ? to_upper(dos_path[0]) - 'A' + 1 : drive_count + 1;
        dos_path = dos_path.substr(drive_length);
    }
    Result<u8> drive = drive_numbered(number);
    if (!drive || (dos_path.size() > 1 && is_slash(dos_path.back())))
        return bad_path;
    const bool from_root = !dos_path.empty() && is_slash(dos_path[0]);
    TruePath path = from_root ? root_of(*drive) : TRY(directory_of(*drive));
    while (!dos_path.empty()) {
        const StringView component = take_component(dos_path);
        if (component == "..") {
            if (path.is_root())
                return bad_path;
            path = path.parent();
        } else if (!component.empty() && component != ".") {
            ShortName name;
            const bool may_be_wild = dos_path.empty() && wildcards == Wildcards::in_last_name;
            if (!parse_name(component, name) || (has_wildcards(name) && !may_be_wild))
                return dos_path.empty() ? refusal(DosError::file_not_found) : bad_path;
            path = path.child(name);
            if (path.text.overflowed())
                return bad_path;
        }
    }
    return path;
}

Result<Device*> NameSpace::device_at(StringView dos_path) {
    if (dos_path.size() > drive_length && dos_path.back() == ':')
        dos_path = dos_path.substr(0, dos_path.size() - 1);
    const usize after_drive = has_drive(dos_path) ? drive_length : 0;
    usize start = dos_path.size();
    while (start > after_drive && !is_slash(dos_path[start - 1]))
        start--;
    ShortName name;
    if (!parse_name(dos_path.substr(start), name))
        return nullptr;
    Device* device = device_called(name);
    if (device == nullptr || start == 0)
        return device;
    const TruePath directory = TRY(true_path(dos_path)).parent();
    if (!directory.is_root() && directory.names() != "DEV")
        TRY(locate_directory(directory, *TRY(make_box<fs::Location>())));
    return device;
}

// Numbers start from 1, so that a block of zeros names no directory.
Result<u32> NameSpace::number_directory(const TruePath& path) {
    for (usize number = numbered_.size(); number > 0; number--)
        if (StringView(numbered_[number - 1].span()) == path.text.view())
            return number;
    Vector<u8> text;
    TRY(text.resize(path.text.size()));
    copy_bytes(text.span(), path.text.view().bytes());
    TRY(numbered_.push_back(moved(text)));
    return numbered_.size();
}

Result<TruePath> NameSpace::numbered_directory(u32 number) const {
    if (number == 0 || number > numbered_.size())
        return refusal(DosError::no_more_files);
    return TruePath{StringView(numbered_[number - 1].span())};
}

} // namespace dos
