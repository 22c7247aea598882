// CUE sheets and bare images: whatever is accepted must be a disc whose every track can be read.
// What follows the first Ctrl-Z is the content of each file that the sheet names.
#include "drivers/virtual_cd/image.h"
#include "tests/fuzz/fuzz.h"

namespace {

using namespace virtual_cd;

// The bytes over and over, so that a small input makes a long file.
class RepeatingFile final : public File {
public:
    RepeatingFile(ConstBytes bytes, u64 size) : bytes_(bytes), size_(bytes.empty() ? 0 : size) {}
    u64 size() const override { return size_; }
    Result<usize> read_at(u64 offset, Bytes out) override {
        const usize count = min<u64>(out.size(), size_ - min(offset, size_));
        for (usize done = 0; done < count;) {
            const ConstBytes rest = bytes_.subspan((offset + done) % bytes_.size());
            const usize length = min(rest.size(), count - done);
            copy_bytes(out.subspan(done), rest.first(length));
            done += length;
        }
        return count;
    }

private:
    ConstBytes bytes_;
    u64 size_;
};

struct Resolver final : FileResolver {
    ConstBytes content;
    Result<Ref<File>> open(StringView name, bool /*only_file*/) override {
        // The name's length picks a size, from a few bytes to more than any disc.
        const u64 size = u64{1} << name.size() * 3 % 44;
        return Ref<File>(TRY(make_ref<RepeatingFile>(content, size)));
    }
};

void read_edges(Disc& disc) {
    u32 previous_end = 0;
    for (const Track& track : disc.tracks) {
        CHECK(track.length > 0 && track.start >= previous_end && track.end() <= max_sectors);
        previous_end = track.end();
        for (const u32 sector :
             {track.start - min(track.start, track.pregap), track.start, track.end() - 1}) {
            CHECK(disc.track_at(sector) == &track);
            u8 raw[2 * raw_size];
            CHECK(
                disc.read_raw(sector, Bytes(raw).first(min(2U, track.end() - sector) * raw_size)));
            CHECK(disc.read_cooked(sector, Bytes(raw).first(cooked_size)));
            CHECK(disc.read_subcode(sector, Bytes(raw).first(subcode_size)));
        }
    }
}

} // namespace

void fuzz(ConstBytes input) {
    Resolver resolver;
    const usize end = StringView(input).find('\x1A');
    resolver.content = end == StringView::npos ? input : input.subspan(end + 1);
    const Ref<File> file = make_ref<RepeatingFile>(input, input.size()).take();
    u32 line = 0;
    Result<Ref<Disc>> disc = open_cue(*file, resolver, line);
    if (!disc) {
        CHECK(line <= input.size() + 1);
        check_safe(host::to_view(host::printed("{}", disc.error())));
        disc = open_image(file, resolver, line);
    }
    if (disc)
        read_edges(**disc);
}
