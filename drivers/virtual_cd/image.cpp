#include "drivers/virtual_cd/image.h"

#include "drivers/cdrom/msf.h"
#include "drivers/virtual_cd/cue.h"
#include "drivers/virtual_cd/sessions.h"
#include "drivers/virtual_cd/wave.h"

namespace virtual_cd {

namespace {

constexpr u32 last_sector_with_a_time = cdrom::Msf::longest - cdrom::frames_before_sector_0;

// ISO 9660 and High Sierra both name themselves early in sector 16.
Result<bool> has_descriptor(File& file, usize sector_size, usize data_offset) {
    u8 bytes[14]{};
    TRY(file.read_at(16 * sector_size + data_offset, bytes));
    const StringView text{Bytes(bytes)};
    return text.substr(1).starts_with("CD001") || text.ends_with("CDROM");
}

// A sheet that mistakes its file's sectors would give a disc of rubbish.
Result<void> check_sector_size(File& file, const Sheet::TrackLine& first) {
    u8 start[header_offset]{};
    TRY(file.read_at(0, start));
    const bool raw = has_sync(start);
    const bool cooked = TRY(has_descriptor(file, cooked_size, 0));
    if (first.track.is_audio() || raw == cooked || raw == (first.storage == Storage::raw))
        return {};
    return Error{Errc::damaged, "this TRACK's file has sectors of {} bytes",
                 static_cast<u32>(raw ? raw_size : cooked_size)};
}

// Walks a sheet's indexes, and cuts its files into the runs of each track.
class Cutter {
public:
    Cutter(Sheet& sheet, FileResolver& resolver, ImageDisc& disc, u32& line)
        : sheet_(sheet), resolver_(resolver), disc_(disc), line_(line) {}

    Result<void> cut() {
        TRY(disc_.runs.resize(sheet_.tracks.size()));
        const Sheet::IndexLine none{.file = ~usize{0}, .track = ~usize{0}};
        const Span<const Sheet::IndexLine> all = sheet_.indexes.span();
        for (usize i = 0; i < all.size(); i++)
            TRY(take_index(i > 0 ? all[i - 1] : none, all[i],
                           i + 1 < all.size() ? all[i + 1] : none));
        return {};
    }

private:
    Result<void> take_index(const Sheet::IndexLine& before, const Sheet::IndexLine& index,
                            const Sheet::IndexLine& after) {
        Sheet::TrackLine& source = sheet_.tracks[index.track];
        Track& track = source.track;
        if (index.file != before.file) {
            TRY(open_file(sheet_.files[index.file]));
            line_ = source.line;
            TRY(check_sector_size(*file_, source));
        }
        line_ = index.line;
        if (type_ == Sheet::FileType::wave && source.storage != Storage::raw)
            return Error{Errc::damaged, "a WAVE file cannot hold this type of track"};
        if (index.track != before.track) {
            in_track_ = 0;
            TRY(add_run(index.track, {source.pregap, source.gap_storage}));
        }
        if (index.file != before.file)
            TRY(add_stored(index.track, index.frame));
        if (left_.begin >= left_.end)
            return Error{Errc::damaged, "this INDEX lies beyond the end of its file"};

        if (index.number == 1)
            track.pregap = in_track_;
        else if (index.number > 1)
            TRY(track.indexes.push_back(in_track_ - track.pregap));
        TRY(add_stored(index.track,
                       after.file == index.file
                           ? after.frame - index.frame
                           : divide_up<u64>(left_.end - left_.begin, size_of(source.storage))));
        if (after.track == index.track)
            return {};
        TRY(add_run(index.track, {source.postgap, source.gap_storage}));
        track.length = in_track_ - track.pregap;
        return disc_.tracks.push_back(moved(track));
    }

    Result<void> open_file(const Sheet::FileLine& named) {
        line_ = named.line;
        type_ = named.type;
        file_ = TRY(resolver_.open(named.name, sheet_.files.size() == 1));
        left_ = {0, file_->size()};
        u8 start[riff_header_size]{};
        TRY(file_->read_at(0, start));
        if (is_wave(Bytes(start))) // whatever the sheet calls it, its header is not sound
            type_ = Sheet::FileType::wave;
        if (type_ == Sheet::FileType::wave)
            left_ = TRY(find_wave_samples(*file_));
        return {};
    }

    Result<void> add_stored(usize track, u64 count) {
        if (count > max_sectors)
            return too_many_sectors;
        const Sheet::TrackLine& source = sheet_.tracks[track];
        const bool big_endian = type_ == Sheet::FileType::motorola && source.track.is_audio();
        const u64 begin = replace(left_.begin, left_.begin + count * size_of(source.storage));
        return add_run(
            track, {static_cast<u32>(count), source.storage, file_, begin, left_.end, big_endian});
    }

    Result<void> add_run(usize track, const ImageDisc::Run& run) {
        in_track_ += run.count;
        if (in_track_ > max_sectors)
            return too_many_sectors;
        return run.count == 0 ? Result<void>() : disc_.runs[track].push_back(run);
    }

    Sheet& sheet_;
    FileResolver& resolver_;
    ImageDisc& disc_;
    u32& line_;
    Ref<File> file_;
    Sheet::FileType type_ = Sheet::FileType::binary;
    ByteRange left_;   // of the file
    u32 in_track_ = 0; // sectors so far
};

Result<Ref<Disc>> assemble(Sheet& sheet, FileResolver& resolver, u32& line) {
    const Ref<ImageDisc> disc = TRY(make_ref<ImageDisc>());
    disc->catalog = sheet.catalog;
    TRY(Cutter(sheet, resolver, *disc, line).cut());
    TRY(place_tracks(*disc, !sheet.names_sessions));
    // Only a last data track can do without times.
    for (usize i = 0; i < disc->tracks.size(); i++) {
        const Track& track = disc->tracks[i];
        line = sheet.tracks[i].line;
        if ((track.is_audio() ? track.end() : track.start) > last_sector_with_a_time)
            return Error{Errc::over_limit, "this track goes past 255:59:74, a CD's last address"};
    }
    line = 0;
    return Ref<Disc>(disc);
}

// A bare image is treated as if it had come with the obvious sheet.
Result<Ref<Disc>> open_one_track(const Ref<File>& file, StringView track_type) {
    struct Given final : FileResolver {
        Ref<File> file;
        Result<Ref<File>> open(StringView /*name*/, bool /*only_file*/) override { return file; }
    } given;
    given.file = file;
    if (file->size() == 0)
        return Error{Errc::unknown_format, "the file is empty"};
    Sheet sheet;
    TRY(sheet.files.push_back({}));
    TRY(sheet.indexes.push_back({}));
    TRY(sheet.tracks.resize(1));
    TRY(set_track_type(sheet.tracks[0], track_type));
    u32 line = 0;
    return assemble(sheet, given, line);
}

bool looks_like_sheet(File& file) {
    Result<TextFile> text = TextFile::read(file);
    for (StringView line; text && text->next_line(line);)
        if (line.trimmed().substr(0, 4).equals_ignoring_case("FILE"))
            return true;
    return false;
}

} // namespace

Result<Ref<Disc>> open_cue(File& sheet, FileResolver& resolver, u32& line) {
    line = 0;
    TextFile text = TRY(TextFile::read(sheet));
    Sheet parsed = TRY(parse_cue(text, line));
    return assemble(parsed, resolver, line);
}

Result<Ref<Disc>> open_cooked_image(const Ref<File>& file) {
    return open_one_track(file, "MODE1/2048");
}

Result<Ref<Disc>> open_image(const Ref<File>& file, FileResolver& resolver, u32& line) {
    line = 0;
    u8 buffer[form_data_offset]{};
    const Bytes start(buffer);
    TRY(file->read_at(0, start));
    if (TRY(has_descriptor(*file, cooked_size, 0)))
        return open_cooked_image(file);
    if (has_sync(start))
        return open_one_track(file,
                              kind_of(start) == SectorKind::mode_1 ? "MODE1/2352" : "MODE2/2352");
    if (TRY(has_descriptor(*file, mode_2_size, form_data_offset - body_offset)))
        return open_one_track(file, "MODE2/2336");
    if (is_wave(start))
        return open_one_track(file, "AUDIO");
    if (looks_like_sheet(*file))
        return open_cue(*file, resolver, line);
    if (file->size() % cooked_size == 0)
        return open_cooked_image(file);
    if (file->size() % raw_size == 0)
        return open_one_track(file, "AUDIO");
    return Error{Errc::unknown_format,
                 "not a disc image: neither a CUE sheet nor whole sectors of 2048 or 2352 bytes"};
}

} // namespace virtual_cd
