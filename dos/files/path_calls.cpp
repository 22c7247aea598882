// INT 21h: the calls that take a path and leave no file open.
#include "dos/files/by_name.h"
#include "dos/service.h"

namespace dos {
namespace {

// No call here can do anything with a device.
Result<TruePath> path_of(Computer& pc, StringView typed, DosError if_device) {
    if (TRY(pc.files.names.device_at(typed)) != nullptr)
        return refusal(if_device);
    return pc.files.names.true_path(typed);
}

Result<TruePath> file_argument(Computer& pc) {
    return path_of(pc, pc.files.path_at(pc.cpu.ds_dx()), DosError::file_not_found);
}

// A slash at the end is taken, as by DOSBox: programs such as MD5SUM rely on that.
Result<TruePath> directory_argument(Computer& pc, DosError if_device) {
    DosPath typed = pc.files.path_at(pc.cpu.ds_dx());
    if (!typed.empty() && is_slash(typed.view().back()))
        typed.put('.');
    Result<TruePath> path = path_of(pc, typed, if_device);
    if (to_dos_error(path.error()) == DosError::file_not_found)
        return refusal(DosError::path_not_found);
    return path;
}

void put_text(Computer& pc, FarPointer buffer, StringView text) {
    pc.memory.write(buffer, text.bytes());
    pc.memory.put(buffer + text.size(), '\0');
}

Result<void> make_directory(Computer& pc) {
    const TruePath path = TRY(directory_argument(pc, DosError::access_denied));
    fs::Location parent;
    TRY(pc.files.names.locate_directory(path.parent(), parent));
    if (path.is_root() || path.text.size() > NameSpace::max_directory)
        return refusal(DosError::access_denied);
    fs::WritableVolume* volume = TRY(volume_to_change(parent));
    TRY(volume->make_directory(parent.entry.node, to_native(path.last_name()), {}));
    return {};
}

Result<void> remove_directory(Computer& pc) {
    const TruePath path = TRY(directory_argument(pc, DosError::path_not_found));
    fs::Location place;
    TRY(pc.files.names.locate_directory(path, place));
    if (path.text.view() == TRY(pc.files.names.directory_of(path.drive())).text.view())
        return refusal(DosError::current_directory);
    return TRY(volume_to_change(place))->remove(place.entry.node);
}

Result<void> change_directory(Computer& pc) {
    const TruePath path = TRY(directory_argument(pc, DosError::path_not_found));
    if (path.text.size() > NameSpace::max_directory)
        return refusal(DosError::path_not_found);
    fs::Location place;
    TRY(pc.files.names.locate_directory(path, place));
    pc.files.names.set_directory(path);
    return {};
}

// The shell can start a program deeper down than its 64-byte buffer can tell.
Result<void> get_directory(Computer& pc) {
    constexpr u16 as_dos_leaves_it = 0x0100;
    const u8 drive = TRY(pc.files.names.drive_numbered(pc.cpu.dl));
    const TruePath path = TRY(pc.files.names.directory_of(drive));
    if (path.text.size() > NameSpace::max_directory)
        return refusal(DosError::path_not_found);
    put_text(pc, far(pc.cpu.ds, pc.cpu.si), path.names());
    pc.cpu.ax = as_dos_leaves_it;
    return {};
}

Result<void> delete_named(Computer& pc) {
    return delete_file(pc.files, TRY(file_argument(pc)));
}

Result<void> file_attributes(Computer& pc) {
    enum : u8 { get, set };
    if (pc.cpu.al > set)
        return refusal(DosError::invalid_function);
    fs::Location place;
    TRY(pc.files.names.locate(TRY(file_argument(pc)), place));
    fs::Node& node = place.entry.node;
    if (pc.cpu.al == get) {
        pc.cpu.ax = pc.cpu.cx = attributes_of(*place.volume, node);
        return {};
    }
    if ((pc.cpu.cl & ~attribute::changeable) != 0)
        return refusal(DosError::access_denied);
    node.dos_attributes = pc.cpu.cl;
    return TRY(volume_to_change(place))->set_details(node);
}

Result<void> rename(Computer& pc) {
    const TruePath from = TRY(file_argument(pc));
    const TruePath to =
        TRY(path_of(pc, pc.files.path_at(far(pc.cpu.es, pc.cpu.di)), DosError::access_denied));
    return rename_entry(pc.files, from, to);
}

Result<void> true_name(Computer& pc) {
    constexpr usize max_length = 127;
    NameSpace& names = pc.files.names;
    DosPath typed = pc.files.path_at(far(pc.cpu.ds, pc.cpu.si));
    const bool ends_in_slash = !typed.empty() && is_slash(typed.view().back());
    if (ends_in_slash)
        typed.put('.');
    TruePath path = TRY(names.true_path(typed, NameSpace::Wildcards::in_last_name));
    if (ends_in_slash && !path.is_root())
        path.text.put('\\');
    // A device that is named with no directory comes back as "D:/NUL".
    if (StringView rest = typed;
        take_component(rest).size() == typed.size() && TRY(names.device_at(typed)) != nullptr) {
        const TruePath device = path;
        path.text.clear();
        print(path.text, "{}:/{}", letter_of(device.drive()), device.last_name().text());
    }
    if (path.text.size() > max_length)
        return refusal(DosError::path_not_found);
    put_text(pc, far(pc.cpu.es, pc.cpu.di), path.text);
    return {};
}

constexpr Service services[] = {
    {0x21, 0x39, with_carry<make_directory>},   {0x21, 0x3A, with_carry<remove_directory>},
    {0x21, 0x3B, with_carry<change_directory>}, {0x21, 0x41, with_carry<delete_named>},
    {0x21, 0x43, with_carry<file_attributes>},  {0x21, 0x47, with_carry<get_directory>},
    {0x21, 0x56, with_carry<rename>},           {0x21, 0x60, with_carry<true_name>},
};
const ServiceTable table{services};

} // namespace
} // namespace dos
