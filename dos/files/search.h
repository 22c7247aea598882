// A search of one directory. All of its state lies in the program's memory, so any number can be
// alive at once, and none needs to be ended.
#pragma once

#include "dos/files/name_space.h"

namespace dos {

struct Match {
    ShortName name;
    u8 attributes = 0;
    Stamp stamp;
    u32 size = 0;
    u32 cluster = 0; // the first, on FAT
};

struct Search {
    struct Cursor {
        Le32 directory{0}; // see NameSpace::number_directory
        Le32 position{0};
    };

    // Both fail with no_more_files when nothing more matches.
    Result<Match> first(NameSpace& names, const TruePath& directory);
    Result<Match> next(NameSpace& names);

    u8 drive = 0; // 1 is A:
    ShortName pattern;
    u8 attributes = 0; // which kinds to find besides plain files; a label's alone finds only that
    Cursor cursor;

private:
    bool wants(const Match& match) const;
    Result<Match> next_entry(NameSpace& names, const fs::Location& directory);
    Result<Match> only_entry(NameSpace& names, const TruePath& directory);
};
static_assert(sizeof(Search) == 21);

} // namespace dos
