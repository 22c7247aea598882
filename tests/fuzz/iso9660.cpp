// A whole disc: descriptors, directories, Joliet, Rock Ridge, zisofs, High Sierra, El Torito.
// The input starts at sector 16, since nothing before it is ever parsed.
#include "fs/iso9660/mount.h"
#include "tests/fuzz/volume_probe.h"

namespace {

class InputDisc final : public fs::Disc {
public:
    explicit InputDisc(ConstBytes input) : input_(input) {}

    u32 sector_count() const override { return (system_area + input_.size()) / sector_size; }
    Result<void> read(u64 offset, Bytes out) override {
        if (offset + out.size() > u64{sector_count()} * sector_size)
            return Error{Errc::unreadable, "past the end"};
        const usize zeros = min<u64>(out.size(), system_area - min(system_area, offset));
        fill_bytes(out.first(zeros), 0);
        if (zeros < out.size())
            copy_bytes(out.subspan(zeros),
                       input_.subspan(offset + zeros - system_area, out.size() - zeros));
        return {};
    }

private:
    static constexpr u64 system_area = 16 * sector_size;
    ConstBytes input_;
};

} // namespace

void fuzz(ConstBytes input) {
    const Ref<fs::Disc> disc = make_ref<InputDisc>(input).take();
    for (const auto tree : {iso9660::Tree::best, iso9660::Tree::joliet, iso9660::Tree::primary})
        if (Result<Ref<fs::Volume>> volume = iso9660::mount(disc, {0, tree}))
            VolumeProbe(**volume).run();
}
