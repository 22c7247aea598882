#include "drivers/virtual_cd/wave.h"

#include "kernel/lib/endian.h"
#include "kernel/lib/string_view.h"

namespace virtual_cd {

namespace {

constexpr u32 max_chunks = 1000;

struct Chunk {
    u8 name[4];
    Le32 size;
};

struct Format {
    static constexpr u16 pcm = 1, extensible = 0xFFFE;
    Le16 tag, channels;
    Le32 rate, bytes_per_second;
    Le16 block_size, bits;
    u8 extension[8];
    Le16 extensible_tag;
};

Result<void> check_format(const Format& format) {
    if ((format.tag == Format::extensible ? format.extensible_tag : format.tag) != Format::pcm)
        return Error{Errc::unsupported, "the WAVE file is not plain PCM, as a CD is"};
    if (format.rate != 44100)
        return Error{Errc::unsupported, "the WAVE file is {} Hz; a CD is 44100", format.rate};
    if (format.bits != 16)
        return Error{Errc::unsupported, "the WAVE file is {}-bit; a CD is 16-bit", format.bits};
    if (format.channels != 2)
        return Error{Errc::unsupported, "the WAVE file is {}-channel; a CD is stereo",
                     format.channels};
    return {};
}

} // namespace

bool is_wave(ConstBytes start_of_file) {
    const StringView start(start_of_file);
    return start.size() >= riff_header_size && start.starts_with("RIFF") &&
           start.substr(sizeof(Chunk)).starts_with("WAVE");
}

Result<ByteRange> find_wave_samples(File& file) {
    u8 header[riff_header_size]{};
    TRY(file.read_at(0, header));
    if (!is_wave(Bytes(header)))
        return Error{Errc::unsupported, "not a RIFF WAVE file; compressed audio cannot be used"};

    ByteRange samples;
    bool has_format = false;
    u64 at = riff_header_size;
    for (u32 i = 0; i < max_chunks && at + sizeof(Chunk) <= file.size(); i++) {
        Chunk chunk{};
        TRY(file.read_at(at, bytes_of(chunk)));
        at += sizeof chunk;
        const StringView name{Bytes(chunk.name)};
        if (name == "fmt ") {
            Format format{};
            TRY(file.read_at(at, bytes_of(format).first(min<usize>(sizeof format, chunk.size))));
            TRY(check_format(format));
            has_format = true;
        } else if (name == "data") {
            // A writer that cannot seek back leaves the size too large.
            samples = {at, min(at + chunk.size, file.size())};
        }
        if (has_format && samples.begin != 0)
            return samples;
        at += u64{chunk.size} + chunk.size % 2;
    }
    return Error{Errc::damaged, "the WAVE file lacks its fmt or data chunk"};
}

} // namespace virtual_cd
