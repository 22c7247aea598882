// Installing a driver, as a DEVICE= line does.
#pragma once

#include "drivers/device.h"
#include "fs/drives.h"

namespace fs {

// Sends INIT, which points at `line`: the driver's name and its arguments. Then a character device
// takes its place behind NUL, and a CD drive or each unit of a block device gets a letter. From
// then on the device is kept; after an Error it goes with its last Ref.
Result<void> install(const Ref<Device>& device, StringView line);
// Takes away its name, its roles and its letters. Files that are open on it keep the object.
void uninstall(Device& device);
// The driver behind a letter.
Device& device_of(Drive& drive);

// Fails unless `name` is a legal one that no other device has.
Result<void> check_cd_driver_name(StringView name, const Device* its_owner = nullptr);

} // namespace fs
