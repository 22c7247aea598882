// A FAT volume, read and then changed. The input is a list of sectors, each after a 16-bit number.
// A volume that is taken as sound must stay so, and any other must not be written to.
#include "tests/fuzz/volume_probe.h"
#include "tests/host/support/memory_disk.h"

namespace {

using host::MemoryDisk;
constexpr u64 disk_size = 34 * MiB;

// Each step may fail: the volume can be full, or hold anything under these names.
void change(fs::Volume& volume) {
    fs::WritableVolume& writer = *volume.writable();
    const std::vector<u8> data(1500, 'x');
    fs::Entry entry, sub;
    if (!volume.find(volume.root(), "sub", sub))
        sub.node = volume.root();
    for (const StringView name : {"a.txt", "A rather long name, again.text"})
        if (Result<Ref<File>> file = writer.create(sub.node, name, 0, {}))
            if ((*file)->write_at(10, {data.data(), data.size()}))
                (void)(*file)->commit();
    if (volume.find(volume.root(), "a.txt", entry)) {
        if (Result<Ref<File>> file = writer.open_for_update(entry.node)) {
            (void)(*file)->write_at(1400, {data.data(), data.size()});
            (void)(*file)->resize(600);
        }
        (void)writer.rename(entry.node, volume.root(), "Another name for it");
    }
    Result<fs::Node> made = writer.make_directory(volume.root(), "New directory", {});
    if (Result<Box<fs::Directory>> listing = volume.list(sub.node)) {
        for (int i = 0; i < 6; i++) {
            Result<bool> more = (*listing)->next(entry);
            if (more && *more && !writer.remove(entry.node) && made)
                (void)writer.rename(entry.node, *made, entry.name);
        }
    }
}

// The root can never be removed, but the audit comes first.
bool is_sound(fs::Volume& volume) {
    return volume.writable()->remove(volume.root()).error().code != Errc::damaged;
}

} // namespace

void fuzz(ConstBytes input) {
    const Ref<MemoryDisk> disk = make_ref<MemoryDisk>(disk_size).take();
    constexpr usize piece = sizeof(Le16) + MemoryDisk::sector;
    for (; input.size() >= piece; input = input.subspan(piece))
        copy_bytes({disk->sectors[view_as<Le16>(input)].data(), MemoryDisk::sector},
                   input.subspan(sizeof(Le16), MemoryDisk::sector));
    Result<Ref<fs::Volume>> volume = disk->mount();
    if (!volume)
        return;
    VolumeProbe(**volume).run();
    CHECK(disk->writes == 0);
    const bool sound = is_sound(**volume);
    change(**volume);
    if (!sound) {
        CHECK(disk->writes == 0);
        return;
    }
    CHECK(disk->log.back().empty());
    const Ref<fs::Volume> again = disk->mount().take();
    CHECK(is_sound(*again));
    CHECK(*again->writable()->free_bytes() == *(*volume)->writable()->free_bytes());
}
