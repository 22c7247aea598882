// Finds the samples in a RIFF WAVE file.
#pragma once

#include "kernel/lib/file.h"

namespace virtual_cd {

inline constexpr usize riff_header_size = 12;

struct ByteRange {
    u64 begin = 0;
    u64 end = 0;
};

bool is_wave(ConstBytes start_of_file);
// Fails unless they are what a CD holds.
Result<ByteRange> find_wave_samples(File& file);

} // namespace virtual_cd
