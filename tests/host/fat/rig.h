// A volume that mkfs.fat has made, mounted from memory, with mtools and fsck.fat to judge it.
#pragma once

#include "tests/host/support/host_kernel.h"
#include "tests/host/support/host_tools.h"
#include "tests/host/support/memory_disk.h"

#include <fcntl.h>
#include <unistd.h>

#define EXPECT_OK(...) EXPECT_EQ(cause_of(__VA_ARGS__), "")
#define EXPECT_FAILS(words, ...)                                                                   \
    EXPECT_PRED_FORMAT2(testing::IsSubstring, words, cause_of(__VA_ARGS__))

template <class T>
std::string cause_of(const Result<T>& result) {
    return result ? "" : host::printed("{}", result.error());
}

inline std::string noise(usize size, u32 seed = 1) {
    std::string text(size, 0);
    for (char& c : text)
        c = static_cast<char>('a' + ((seed = seed * 1103515245 + 12345) >> 16) % 26);
    return text;
}

struct Shape {
    const char* options;
    u64 kib;
};
inline constexpr Shape fat12{"-F12 -s1", 1440}, fat16{"-F16 -s1", 4000}, fat32{"-F32 -s1", 34000};

class Rig {
public:
    using Disk = host::MemoryDisk;
    using Node = fs::Node;

    // `script` runs in sh after mkfs.fat; mtools know the image as x:.
    explicit Rig(Shape shape, const std::string& script = ":") {
        char name[] = "/tmp/pitland-fat-XXXXXX";
        folder_ = mkdtemp(name);
        sh("echo 'drive x: file=\"" + folder_ + "/img\"' >rc; mkfs.fat -C " + shape.options +
           " img " + std::to_string(shape.kib) + " 2>&1; " + script);
        image_ = open((folder_ + "/img").c_str(), O_RDWR);
        disk = make_ref<Disk>(shape.kib * KiB).take();
        Disk::Sector sector;
        for (off_t at = 0; (at = lseek(image_, at, SEEK_DATA)) >= 0;)
            for (const off_t end = lseek(image_, at, SEEK_HOLE); at < end; at += Disk::sector)
                if (pread(image_, sector.data(), Disk::sector, at) > 0 && sector != Disk::Sector{})
                    disk->sectors[at / Disk::sector] = sector;
        remount();
    }
    ~Rig() {
        close(image_);
        host::output_of("rm -r " + folder_);
    }

    void remount() { volume = disk->mount().take(); }
    fs::WritableVolume& writer() const { return *volume->writable(); }

    std::string sh(const std::string& script) const {
        return host::output_of("cd " + folder_ + "; export MTOOLSRC=rc LC_ALL=C.UTF-8 TZ=UTC " +
                               "PATH=$PATH:/usr/sbin:/sbin; set -e; " + script);
    }
    void put_in_image(const Disk::Write& write) const {
        ASSERT_GT(pwrite(image_, &write.contents, Disk::sector, write.number * Disk::sector), 0);
    }
    Disk::Write in_image(u64 number) const {
        Disk::Write old{number, {}};
        EXPECT_GT(pread(image_, &old.contents, Disk::sector, number * Disk::sector), 0);
        return old;
    }
    // Only what has been flushed reaches the image.
    void save() const {
        for (usize i = 0; i + 1 < disk->log.size(); i++)
            for (const Disk::Write& write : disk->log[i])
                put_in_image(write);
        disk->log.erase(disk->log.begin(), disk->log.end() - 1);
    }
    // Less its first and last lines, which are the version and the totals.
    std::string complaints() const { return sh("fsck.fat -n img 2>&1 | sed '1d;$d'"); }
    std::string judged(const std::string& script = ":") const {
        save();
        EXPECT_EQ(complaints(), "");
        return sh(script);
    }

    Result<Node> find(const std::string& path) const {
        fs::Entry entry{volume->root()};
        for (usize at = 0, end = 0; at < path.size(); at = end + 1) {
            end = min(path.find('/', at), path.size());
            TRY(volume->find(Node(entry.node), {&path[at], end - at}, entry));
        }
        return entry.node;
    }
    Node operator[](const std::string& path) const { return find(path).take(); }

    Result<void> put(const std::string& directory, const std::string& name,
                     const std::string& text) const {
        const Ref<File> file = TRY(writer().create((*this)[directory], host::to_view(name), 0, {}));
        TRY(file->write_at(0, host::to_view(text).bytes()));
        return file->commit();
    }
    Result<std::string> get(const std::string& path) const {
        const Ref<File> file = TRY(volume->open(TRY(find(path))));
        std::string text(file->size(), 0);
        TRY(file->read_at(0, {reinterpret_cast<u8*>(text.data()), text.size()}));
        return text;
    }
    Result<host::Lines> names(const std::string& path) const {
        const Box<fs::Directory> listing = TRY(volume->list(TRY(find(path))));
        host::Lines all;
        for (fs::Entry entry; TRY(listing->next(entry));)
            all.insert(host::to_string(entry.name));
        return all;
    }

    template <class T>
    void poke(u64 offset, T value) const {
        disk->write(offset, bytes_of(value)).take();
    }
    u64 offset_of(const std::string& bytes) const {
        for (const auto& [number, sector] : disk->sectors)
            if (const void* at = memmem(sector.data(), sector.size(), bytes.data(), bytes.size()))
                return number * Disk::sector + (static_cast<const u8*>(at) - sector.data());
        ADD_FAILURE() << bytes << " is not on the disk";
        return 0;
    }

    Ref<Disk> disk;
    Ref<fs::Volume> volume;

private:
    std::string folder_;
    int image_ = -1;
};
