#include "dos/files/files.h"

#include "dos/computer.h"
#include "dos/process/psp.h"
#include "drivers/character/standard.h"

namespace dos {
namespace {

constexpr u16 handles_in_psp = sizeof Psp::handles;

// The system file table starts with an entry for each standard handle, in the same order.
constexpr u8 standard_handles = Files::printer + 1;

Result<Box<OpenFile>> open_standard(const Ref<File>& redirection, Device* device, u8 drive) {
    if (!redirection)
        return OpenFile::on_device(device != nullptr ? *device : *Device::first());
    Box<OpenFile> opened = TRY(make_box<OpenFile>());
    opened->file = redirection;
    opened->is_shells = true;
    opened->drive = drive;
    return opened;
}

void keep_first_failure(Result<void>& first, const Result<void>& next) {
    if (first)
        first = next;
}

} // namespace

Result<void> Files::start(const Ref<File>& input, const Ref<File>& output, StringView directory) {
    names.start(directory);
    Device* console = &character::builtin_console();
    const u8 drive = names.current_drive;
    table_[standard_input] = TRY(open_standard(input, console, drive));
    table_[standard_output] = TRY(open_standard(output, console, drive));
    table_[standard_error] = TRY(open_standard({}, console, drive));
    table_[auxiliary] = TRY(open_standard({}, Device::named("AUX"), drive));
    table_[printer] = TRY(open_standard({}, Device::named("PRN"), drive));
    table_[standard_output]->position = table_[standard_output]->size();
    for (u8 index = 0; index < standard_handles; index++)
        table_[index]->references = 1; // the shell's own
    return {};
}

void Files::clear_handles(u16 psp) {
    const FarPointer handles = far(psp, offsetof(Psp, handles));
    for (u16 handle = 0; handle < handles_in_psp; handle++)
        pc_.memory.put(handles + handle, unused);
    pc_.memory.put(far(psp, offsetof(Psp, handle_count)), handles_in_psp);
    pc_.memory.put(far(psp, offsetof(Psp, handle_table)), handles);
}

void Files::point(FarPointer slot, u8 index) {
    if (OpenFile* file = entry(index)) {
        file->references++;
        pc_.memory.put(slot, index);
    }
}

void Files::give_standard_handles(u16 psp) {
    clear_handles(psp);
    for (u8 handle = 0; handle < standard_handles; handle++)
        point(far(psp, offsetof(Psp, handles) + handle), handle);
}

void Files::inherit(u16 parent_psp, u16 child_psp) {
    clear_handles(child_psp);
    for (u16 handle = 0; handle < handles_in_psp; handle++) {
        Result<FarPointer> slot = slot_of(parent_psp, handle);
        const u8 index = slot ? pc_.memory.get<u8>(*slot) : unused;
        if (const OpenFile* file = entry(index); file != nullptr && file->inheritable)
            point(far(child_psp, offsetof(Psp, handles) + handle), index);
    }
}

Result<FarPointer> Files::slot_of(u16 psp, u16 handle) const {
    if (handle >= pc_.memory.get<u16>(far(psp, offsetof(Psp, handle_count))))
        return refusal(DosError::invalid_handle);
    return pc_.memory.get<FarPointer>(far(psp, offsetof(Psp, handle_table))) + handle;
}

Result<OpenFile*> Files::file_of(u16 handle) {
    OpenFile* file = entry(pc_.memory.get<u8>(TRY(slot_of(pc_.processes.current_psp, handle))));
    if (file == nullptr)
        return refusal(DosError::invalid_handle);
    names.drive_at_work = file->volume ? file->drive : NameSpace::no_drive;
    return file;
}

Result<u16> Files::free_handle() {
    for (u16 handle = 0;; handle++) {
        Result<FarPointer> slot = slot_of(pc_.processes.current_psp, handle);
        if (!slot)
            return refusal(DosError::too_many_open_files);
        if (pc_.memory.get<u8>(*slot) == unused)
            return handle;
    }
}

Result<u8> Files::free_entry() const {
    for (u8 index = standard_handles; index < unused; index++)
        if (!table_[index])
            return index;
    return refusal(DosError::too_many_open_files);
}

Result<u8> Files::add(Box<OpenFile> file) {
    const u8 index = TRY(free_entry());
    file->references = 1;
    table_[index] = moved(file);
    return index;
}

Result<u16> Files::add_handle(Box<OpenFile> file) {
    const u16 handle = TRY(free_handle());
    const FarPointer slot = TRY(slot_of(pc_.processes.current_psp, handle));
    pc_.memory.put(slot, TRY(add(moved(file))));
    return handle;
}

Result<void> Files::duplicate(u16 handle, u16 copy) {
    TRY(file_of(handle));
    const FarPointer from = TRY(slot_of(pc_.processes.current_psp, handle));
    const FarPointer to = TRY(slot_of(pc_.processes.current_psp, copy));
    const u8 displaced = pc_.memory.get<u8>(to);
    point(to, pc_.memory.get<u8>(from));
    return entry(displaced) != nullptr ? release(displaced) : Result<void>{};
}

Result<void> Files::release(u8 index) {
    OpenFile* file = entry(index);
    if (file == nullptr)
        return refusal(DosError::invalid_handle);
    const Result<void> committed = file->commit();
    if (file->references > 0)
        file->references--;
    // A service that waits for a key may still be using it, so then it goes at a later close.
    for (Box<OpenFile>& each : table_)
        if (each && each->references == 0 && !pc_.is_reentered())
            each = {};
    return committed;
}

Result<void> Files::close(u16 psp, u16 handle) {
    const FarPointer slot = TRY(slot_of(psp, handle));
    const u8 index = pc_.memory.get<u8>(slot);
    pc_.memory.put(slot, unused);
    return release(index);
}

Result<void> Files::close(u16 handle) {
    return close(pc_.processes.current_psp, handle);
}

Result<void> Files::close_all(u16 psp) {
    Result<void> outcome = close_fcb_files();
    const auto count = pc_.memory.get<u16>(far(psp, offsetof(Psp, handle_count)));
    for (u16 handle = 0; handle < count; handle++)
        if (const Result<void> closed = close(psp, handle);
            to_dos_error(closed.error()) != DosError::invalid_handle)
            keep_first_failure(outcome, closed);
    return outcome;
}

Result<void> Files::close_fcb_files() {
    Result<void> outcome;
    for (u8 index = 0; index < unused; index++)
        if (table_[index] && table_[index]->fcb_serial != 0)
            keep_first_failure(outcome, release(index));
    return outcome;
}

Result<void> Files::commit_all() {
    Result<void> outcome;
    for (const Box<OpenFile>& file : table_)
        if (file)
            keep_first_failure(outcome, file->commit());
    return outcome;
}

Result<void> Files::finish() {
    const Result<void> outcome = commit_all();
    for (Box<OpenFile>& file : table_)
        file = {};
    return outcome;
}

DosPath Files::path_at(FarPointer text) const {
    DosPath path;
    for (; !path.overflowed() && pc_.memory.get<char>(text) != 0; text = text + 1)
        path.put(pc_.memory.get<char>(text));
    return path;
}

} // namespace dos
