#include "fs/attach.h"

#include "drivers/cdrom/driver.h"
#include "drivers/virtual_cd/blank_disc.h"
#include "drivers/virtual_cd/drive.h"
#include "fs/cd_drive.h"
#include "fs/directory_image.h"
#include "fs/sheet_folder.h"

namespace fs {

namespace {

// Not by letter, since MSCDEX can move a drive to another.
struct Attached {
    const Drive* drive = nullptr;
    Ref<virtual_cd::Drive> transport;
} attached['Z' - 'A' + 1];

Attached* entry_for(const Drive* drive) {
    for (Attached& entry : attached)
        if (entry.drive == drive)
            return &entry;
    return nullptr;
}

Text<8> unused_device_name() {
    for (u32 number = 1;; number++) {
        Text<8> name;
        print(name, "MSCD{:03}", number);
        if (Device::named(name) == nullptr)
            return name;
    }
}

Result<void> add_drive(char letter, const Ref<virtual_cd::Disc>& disc, StringView source) {
    TRY(check_letter(letter));
    if (drive(letter))
        return letter_in_use;
    const auto transport = TRY(make_ref<virtual_cd::Drive>(disc, source));
    Text<24> task_name;
    print(task_name, "drive {}:", to_upper(letter));
    TRY(transport->start(task_name));
    const auto driver = TRY(make_ref<cdrom::Driver>(unused_device_name(), *transport, transport));
    const auto added = TRY(make_ref<CdDrive>(driver));
    TRY(assign_letter(letter, added));
    *entry_for(nullptr) = {added.get(), transport};
    return {};
}

Result<Ref<virtual_cd::Disc>> open_disc(const Location& source, u32& line) {
    const Entry& entry = source.entry;
    if (entry.node.kind == Kind::directory) {
        const StringView label = entry.name.empty() ? source.volume->label() : entry.name.view();
        return virtual_cd::open_cooked_image(
            TRY(make_directory_image(source.volume, entry.node, label)));
    }
    const Ref<File> file = TRY(open(*source.volume, entry.node));
    SheetFolder folder(source);
    if (extension_of(entry.name).equals_ignoring_case(".cue"))
        return virtual_cd::open_cue(*file, folder, line);
    return virtual_cd::open_image(file, folder, line);
}

} // namespace

Result<void> attach(char letter, const Location& source, u32& line) {
    line = 0;
    return add_drive(letter, TRY(open_disc(source, line)), source.path);
}

Result<void> attach_blank(char letter, u64 sectors) {
    return add_drive(letter, TRY(virtual_cd::make_blank_disc(sectors)),
                     "a writable disc in memory");
}

Result<void> detach(char letter) {
    const Ref<Drive> leaving = TRY(drive(letter));
    Attached* entry = entry_for(leaving.get());
    if (entry == nullptr)
        return Error{Errc::invalid_argument, "not a virtual drive"};
    release_letter(letter);
    replace(*entry, Attached{}).transport->unplug();
    // The driver has to find the drive empty, or open files would go on reading from the cache.
    (void)leaving->as_cd()->device().ask_for_change();
    return {};
}

} // namespace fs
