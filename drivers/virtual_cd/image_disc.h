// A disc whose sectors lie in files.
#pragma once

#include "drivers/virtual_cd/disc.h"
#include "kernel/lib/file.h"

namespace virtual_cd {

class ImageDisc final : public Disc {
public:
    // Sectors of one track that are stored alike, one after another.
    struct Run {
        u32 count = 0;
        Storage storage = Storage::raw;
        Ref<File> file{}; // none for a gap, whose sectors are empty
        u64 begin = 0;
        u64 end = 0; // zeros stand in for bytes from here on
        bool big_endian = false;
    };

    // For each track, the runs that make it up from its pregap on.
    Vector<Vector<Run>> runs;

    Result<void> read_raw(u32 sector, Bytes out) override;
    Result<u32> read_cooked(u32 sector, Bytes out) override;
    Result<void> read_r_to_w(u32 sector, Bytes out) override;

private:
    // What is left of the run that holds `sector`, from there on.
    Run rest_of_run(u32 sector) const;
};

} // namespace virtual_cd
