#include "fs/install.h"

#include "fs/block_drive.h"
#include "fs/cd_drive.h"

namespace fs {
namespace {

constexpr usize max_line_length = 1024;
Vector<Ref<Device>> installed;

} // namespace

Result<void> install(const Ref<Device>& device, StringView line) {
    if (line.size() > max_line_length)
        return Error{Errc::over_limit, "a driver's line may have {} bytes", max_line_length};
    Text<max_line_length + 2> text(line);
    text.write("\r\n");
    TRY(installed.reserve(installed.size() + 1)); // so that nothing fails once there are letters

    const bool is_block_device = !device->has(DeviceHeader::is_character_device);
    InitRequest init;
    init.arguments = const_cast<u8*>(text.view().bytes().data());
    if (is_block_device)
        init.first_drive = TRY(next_block_letter()) - 'A';
    TRY(device->call(init.header));

    if (is_block_device) {
        TRY(add_block_device(device, init));
    } else {
        if (cdrom::CdDevice* cd = device->as_cd())
            TRY(assign_letter(TRY(free_letter(first_cd_letter)),
                              TRY(make_ref<CdDrive>(Ref<cdrom::CdDevice>(cd)))));
        device->take_precedence();
    }
    return installed.push_back(device);
}

Device& device_of(Drive& drive) {
    return drive.as_cd() != nullptr ? drive.as_cd()->device() : drive.as_block()->device();
}

void uninstall(Device& device) {
    device.leave_chain();
    for (char letter = 'A'; letter <= 'Z'; letter++)
        if (Result<Ref<Drive>> found = drive(letter); found && &device_of(**found) == &device)
            release_letter(letter);
    for (Ref<Device>& each : installed) {
        if (each.get() == &device) {
            each = installed.back();
            return installed.pop_back();
        }
    }
}

Result<void> check_cd_driver_name(StringView name, const Device* its_owner) {
    bool legal = !name.empty() && name.size() <= sizeof(DeviceHeader::name);
    for (const char c : name)
        legal &= is_letter(c) || is_digit(c) || StringView("$#&@!%-_~^'(){}").contains(c);
    if (!legal)
        return Error{Errc::invalid_argument, "a device's name is 1 to 8 letters, digits or signs"};
    if (const Device* other = Device::named(name); other != nullptr && other != its_owner)
        return Error{Errc::already_exists, "another device has that name"};
    return {};
}

} // namespace fs
