// Makes a disc of an image file, or of a CUE sheet and the files that it names.
#pragma once

#include "drivers/virtual_cd/disc.h"
#include "kernel/lib/file.h"

namespace virtual_cd {

// Finds the file that a sheet's FILE line means.
class FileResolver {
public:
    // `name` is as the sheet has it, and may hold any bytes.
    virtual Result<Ref<File>> open(StringView name, bool only_file) = 0;

protected:
    ~FileResolver() = default;
};

// After an Error, `line` is the line of the sheet that is at fault, or 0 if none is.
Result<Ref<Disc>> open_cue(File& sheet, FileResolver& resolver, u32& line);

// Tells an image's kind by its content: a sheet, cooked or raw sectors, or a WAVE file.
Result<Ref<Disc>> open_image(const Ref<File>& file, FileResolver& resolver, u32& line);

// One data track of 2048-byte sectors, whatever they hold.
Result<Ref<Disc>> open_cooked_image(const Ref<File>& file);

} // namespace virtual_cd
