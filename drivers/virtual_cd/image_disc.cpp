#include "drivers/virtual_cd/image_disc.h"

namespace virtual_cd {

namespace {

using Run = ImageDisc::Run;

Result<void> read_stored(const Run& run, u64 at, Bytes out) {
    const auto stored = static_cast<usize>(min<u64>(out.size(), run.end - min(at, run.end)));
    if (stored > 0 && TRY(run.file->read_at(at, out.first(stored))) != stored)
        return Error{Errc::damaged, "the image file ends before its recorded size"};
    fill_bytes(out.subspan(stored), 0);
    return {};
}

void swap_byte_pairs(Bytes samples) {
    for (usize i = 0; i < samples.size(); i += 2)
        samples[i] = replace(samples[i + 1], samples[i]);
}

} // namespace

Run ImageDisc::rest_of_run(u32 sector) const {
    const Track* track = track_at(sector);
    CHECK(track != nullptr);
    u32 skipped = sector + track->pregap - track->start;
    const Vector<Run>& own = runs[track - tracks.begin()];
    usize i = 0;
    while (skipped >= own[i].count)
        skipped -= own[i++].count;
    Run run = own[i];
    run.count -= skipped;
    run.begin += u64{skipped} * size_of(run.storage);
    return run;
}

Result<void> ImageDisc::read_raw(u32 sector, Bytes out) {
    while (!out.empty()) {
        const Run run = rest_of_run(sector);
        const usize size = min(size_of(run.storage), raw_size);
        const usize count = run.storage == Storage::raw_with_subcode
                                ? 1
                                : min<usize>(run.count, out.size() / raw_size);
        // One read brings them all to the end of their place, and they grow towards its start.
        const Bytes stored = out.subspan(count * (raw_size - size), count * size);
        TRY(read_stored(run, run.begin, stored));
        if (run.big_endian)
            swap_byte_pairs(stored);
        for (usize i = 0; i < count && size < raw_size; i++)
            build_sector(out.subspan(i * raw_size, raw_size), sector + i, run.storage,
                         stored.subspan(i * size, size));
        sector += count;
        out = out.subspan(count * raw_size);
    }
    return {};
}

Result<u32> ImageDisc::read_cooked(u32 sector, Bytes out) {
    const Run run = rest_of_run(sector);
    if (size_of(run.storage) != cooked_size)
        return 0U;
    const auto count = static_cast<u32>(min<usize>(run.count, out.size() / cooked_size));
    TRY(read_stored(run, run.begin, out.first(count * cooked_size)));
    return count;
}

Result<void> ImageDisc::read_r_to_w(u32 sector, Bytes out) {
    const Run run = rest_of_run(sector);
    if (run.storage != Storage::raw_with_subcode)
        return Disc::read_r_to_w(sector, out);
    TRY(read_stored(run, run.begin + raw_size, out));
    constexpr u8 r_to_w_bits = 0x3F;
    for (u8& byte : out)
        byte &= r_to_w_bits;
    return {};
}

} // namespace virtual_cd
