// What `rip` reads: a part of a CD, seen as the file that it is to become.
#pragma once

#include "drivers/cdrom/audio_control.h"
#include "fs/cd_drive.h"

namespace shell {

// A WAVE header, then the track's sectors as raw READ LONG gives them.
Result<Ref<File>> track_as_wave(cdrom::CdDevice& device, const cdrom::TableOfContents& contents,
                                u64 number);

// Every sector keeps its number, so audio and the gaps between sessions become zeros. The last
// session's volume descriptors stand at sector 16, where readers of images look.
Result<Ref<File>> disc_as_iso(fs::CdDrive& drive, const cdrom::TableOfContents& contents);

} // namespace shell
