#include "shell/copy/disc_files.h"

#include "fs/iso9660/descriptors.h"
#include "kernel/lib/algorithm.h"

namespace shell {
namespace {

using cdrom::raw_sector_size;
using Track = cdrom::TableOfContents::Track;

struct WaveHeader {
    u8 riff[4]{'R', 'I', 'F', 'F'};
    Le32 riff_size{0};
    u8 wave_format[8]{'W', 'A', 'V', 'E', 'f', 'm', 't', ' '};
    Le32 format_size{16};
    Le16 pcm{1}, channels{2};
    Le32 rate{44100}, bytes_per_second{44100 * 4};
    Le16 block_size{4}, bits{16};
    u8 data[4]{'d', 'a', 't', 'a'};
    Le32 data_size{0};
};
static_assert(sizeof(WaveHeader) == 44);

// A file that is read in parts, each of which ends where its source does.
class PartedFile : public File {
public:
    Result<usize> read_at(u64 offset, Bytes out) final {
        out = out.first(min<u64>(out.size(), size() - min(offset, size())));
        for (usize done = 0; done < out.size();)
            done += TRY(read_part(offset + done, out.subspan(done)));
        return out.size();
    }

private:
    virtual Result<usize> read_part(u64 offset, Bytes out) = 0;
};

usize copy_part(Bytes out, ConstBytes from) {
    const usize count = min(out.size(), from.size());
    copy_bytes(out, from.first(count));
    return count;
}

class WaveFile final : public PartedFile {
public:
    WaveFile(cdrom::CdDevice& device, const Track& track)
        : device_(&device), changes_(device.disc_changes()), start_(track.start) {
        header_.data_size = (track.end - track.start) * raw_sector_size;
        header_.riff_size = size() - offsetof(WaveHeader, wave_format);
    }

    u64 size() const override { return sizeof header_ + u64{header_.data_size}; }

private:
    Result<usize> read_part(u64 offset, Bytes out) override {
        if (offset < sizeof header_)
            return copy_part(out, bytes_of(header_).subspan(offset));
        const u32 sector = start_ + (offset - sizeof header_) / raw_sector_size;
        const usize skip = (offset - sizeof header_) % raw_sector_size;
        if (skip == 0 && out.size() >= raw_sector_size)
            return read_raw(sector, out);
        alignas(4) u8 whole[raw_sector_size];
        TRY(read_raw(sector, whole));
        return copy_part(out, Bytes(whole).subspan(skip));
    }

    Result<usize> read_raw(u32 sector, Bytes out) {
        const auto count =
            static_cast<u16>(min<usize>(out.size() / raw_sector_size, cdrom::frames_per_second));
        cdrom::ReadLong request{
            .buffer = out.data(), .count = count, .start = sector, .mode = cdrom::ReadMode::raw};
        const Result<void> outcome = device_->call(request.header);
        if (device_->disc_changes() != changes_)
            return fs::disc_changed;
        if (!outcome)
            return fs::at_sector(outcome.error(), sector + request.count);
        return usize{count} * raw_sector_size;
    }

    Ref<cdrom::CdDevice> device_;
    u32 changes_;
    u32 start_;
    WaveHeader header_;
};

class IsoFile final : public PartedFile {
public:
    explicit IsoFile(Ref<fs::Disc> disc) : disc_(moved(disc)) {}

    u64 size() const override { return size_; }

    // Where parts overlap, the one that was added first counts.
    Result<void> add(u32 place, u32 sector, u32 count) {
        const Part part{u64{place} * sector_size, (u64{place} + count) * sector_size,
                        u64{sector} * sector_size};
        size_ = max(size_, part.end);
        return parts_.push_back(part);
    }

private:
    static constexpr u32 sector_size = fs::Disc::sector_size;
    struct Part {
        u64 start, end, on_disc;
    };

    Result<usize> read_part(u64 offset, Bytes out) override {
        for (const Part& part : parts_) {
            if (offset >= part.end)
                continue;
            out = out.first(
                min<u64>(out.size(), (offset < part.start ? part.start : part.end) - offset));
            if (offset >= part.start) {
                TRY(disc_->read(part.on_disc + offset - part.start, out));
                return out.size();
            }
        }
        fill_bytes(out, 0);
        return out.size();
    }

    Ref<fs::Disc> disc_;
    Vector<Part> parts_;
    u64 size_ = 0;
};

Result<u8> first_byte(fs::Disc& disc, u32 sector) {
    u8 byte = 0;
    TRY(disc.read(u64{sector} * fs::Disc::sector_size, bytes_of(byte)));
    return byte;
}

Result<void> add_descriptors(IsoFile& image, fs::Disc& disc, u32 session) {
    constexpr u32 first = 16, most = 16;
    constexpr u8 terminator = 255;
    for (u32 count = 1; session != 0 && count <= most; count++)
        if (TRY(first_byte(disc, session + first + count - 1)) == terminator)
            return image.add(first, session + first, count);
    return {};
}

} // namespace

Result<Ref<File>> track_as_wave(cdrom::CdDevice& device, const cdrom::TableOfContents& contents,
                                u64 number) {
    const Track& track = *TRY(contents.find_audio(number));
    return Ref<File>(TRY(make_ref<WaveFile>(device, track)));
}

Result<Ref<File>> disc_as_iso(fs::CdDrive& drive, const cdrom::TableOfContents& contents) {
    // By the table of contents, a track includes sectors that hold no data: two of run-out on a
    // recorded disc, and the next track's pregap.
    constexpr u32 run_out = 2, longest_pregap = 3 * cdrom::frames_per_second;
    const Ref<fs::Disc> disc = TRY(drive.disc());
    const Ref<IsoFile> image = TRY(make_ref<IsoFile>(disc));
    // A disc with no file system is saved all the same.
    iso9660::DescriptorSet volume;
    if (drive.volume()) {
        TRY(iso9660::read_descriptors(disc, drive.session_start(), volume));
        TRY(add_descriptors(*image, *disc, volume.session_start));
    }
    const u32 origin = volume.displaced_by;
    const u64 volume_end = origin + volume.medium.declared_end / fs::Disc::sector_size;

    for (const Track& track : contents.tracks()) {
        if (track.is_audio() || track.start < origin)
            continue;
        const Track* next = contents.find(track.number + 1);
        const u32 slack =
            run_out + (next != nullptr && next->start == track.end ? longest_pregap : 0);
        u32 end = track.end - min(slack, track.end - track.start);
        if (volume_end <= track.end)
            end = max<u32>(end, volume_end);
        end += partition_point(track.end - end, [&](u32 i) {
            const Result<u8> probe = first_byte(*disc, end + i);
            return static_cast<bool>(probe);
        });
        TRY(image->add(track.start - origin, track.start, end - track.start));
    }
    if (contents.tracks().empty())
        TRY(image->add(0, 0, disc->sector_count()));
    if (image->size() == 0)
        return Error{Errc::unknown_format, "the disc has no data track; name an audio track"};
    return Ref<File>(image);
}

} // namespace shell
