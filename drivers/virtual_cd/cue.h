// A CUE sheet, checked for syntax and order but not yet against its files.
#pragma once

#include "drivers/virtual_cd/disc.h"
#include "kernel/lib/text_file.h"

namespace virtual_cd {

struct Sheet {
    enum class FileType : u8 { binary, motorola, wave };
    struct FileLine {
        StringView name; // as written; it points into the text
        FileType type = FileType::binary;
        u32 line = 0;
    };
    struct TrackLine {
        Track track; // without its addresses
        Storage storage = Storage::raw;
        Storage gap_storage = Storage::raw; // what sectors that no file holds are made as
        u32 pregap = 0, postgap = 0;
        u32 line = 0;
    };
    struct IndexLine {
        usize file = 0, track = 0;
        u32 number = 1;
        u32 frame = 0; // sectors from the start of the file
        u32 line = 0;
    };

    // Every file has an index, and every track an index 1.
    Vector<FileLine> files;
    Vector<TrackLine> tracks;
    Vector<IndexLine> indexes;
    Text<13> catalog;
    bool names_sessions = false;
};

// After an Error, `line` is the line at fault.
Result<Sheet> parse_cue(TextFile& text, u32& line);

// Takes a name such as "MODE1/2048".
Result<void> set_track_type(Sheet::TrackLine& track, StringView type);

} // namespace virtual_cd
