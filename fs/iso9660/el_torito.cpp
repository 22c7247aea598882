// Figure numbers are those of the El Torito specification, version 1.0.
#include "fs/iso9660/el_torito.h"

#include "fs/iso9660/descriptors.h"

namespace iso9660::el_torito {
namespace {

// Figure 7
struct BootRecord {
    u8 common[7];
    u8 system[32];
    u8 unused[32];
    Le32 catalogue_sector;
};

constexpr usize entry_size = 32;
constexpr u32 max_entries = 4 * sector_size / entry_size;

// The first byte of an entry.
namespace kind {
constexpr u8 validation = 0x01;
constexpr u8 extension = 0x44;
constexpr u8 bootable = 0x88;
constexpr u8 section = 0x90;
constexpr u8 last_section = 0x91;
} // namespace kind

// Figures 2 and 4: the validation entry, or the header of a section.
struct Heading {
    u8 kind;
    u8 platform;
    Le16 images;
    u8 name[24];
    Le16 checksum;
    Le16 key;
};
static_assert(sizeof(Heading) == entry_size);

// Figures 3 and 5
struct Image {
    u8 kind;
    u8 media;
    Le16 load_segment;
    u8 system_type;
    u8 unused;
    Le16 load_count; // in sectors of 512 bytes
    Le32 sector;
};

StringView platform_name(u8 platform) {
    constexpr u8 uefi = 0xEF;
    constexpr const char* names[] = {"x86 BIOS", "PowerPC", "Macintosh"};
    if (platform < Span<const char* const>(names).size())
        return names[platform];
    return platform == uefi ? "UEFI" : "unknown platform";
}

bool is_valid(ConstBytes entry) {
    constexpr u16 key = 0xAA55;
    u16 sum = 0;
    for (usize at = 0; at < entry_size; at += sizeof(Le16))
        sum += view_as<Le16>(entry.subspan(at));
    const auto& heading = view_as<Heading>(entry);
    return heading.kind == kind::validation && heading.key == key && sum == 0;
}

void describe_image(const Image& image, u8 platform, Writer& out) {
    constexpr u16 default_segment = 0x07C0;
    constexpr u8 media_mask = 0x0F;
    constexpr const char* media[] = {"no emulation", "1.2 MB floppy", "1.44 MB floppy",
                                     "2.88 MB floppy", "hard disk"};
    const usize medium = image.media & media_mask;
    print(out, "  {}: {}, {}, sector {}, loads {} x 512 bytes at {:04X}:0\n",
          image.kind == kind::bootable ? "boot image" : "image (not bootable)",
          platform_name(platform),
          medium < Span<const char* const>(media).size() ? media[medium] : "unknown emulation",
          image.sector, image.load_count,
          image.load_segment != 0 ? +image.load_segment : +default_segment);
}

Result<void> describe_catalogue(const Medium& medium, u64 start, Writer& out) {
    u8 entry[entry_size];
    const auto& heading = view_as<Heading>(entry);
    TRY(medium.read(start, entry));
    if (!is_valid(entry))
        return Error{Errc::damaged, "El Torito catalogue has a bad validation entry"};
    u8 platform = heading.platform;
    u32 images_left = 1; // the default image, which has no section
    bool last_section = false;
    for (u32 i = 1; i < max_entries && (images_left != 0 || !last_section); i++) {
        TRY(medium.read(start + u64{i} * entry_size, entry));
        if (heading.kind == kind::extension)
            continue;
        if (images_left != 0) {
            describe_image(view_as<Image>(entry), platform, out);
            images_left--;
        } else if (heading.kind == kind::section || heading.kind == kind::last_section) {
            platform = heading.platform;
            images_left = heading.images;
            last_section = heading.kind == kind::last_section;
        } else {
            break;
        }
    }
    return {};
}

} // namespace

Result<void> describe(const Medium& medium, const Descriptor& boot_record, Writer& out) {
    const auto& record = reinterpret_cast<const BootRecord&>(boot_record);
    if (!StringView(record.system).starts_with("EL TORITO SPECIFICATION")) {
        out.write("boot record for ");
        write_padded_text(out, record.system);
        out.put('\n');
        return {};
    }
    print(out, "boot record, El Torito\n  catalogue: sector {}\n", record.catalogue_sector);
    return describe_catalogue(medium, u64{record.catalogue_sector} * sector_size, out);
}

} // namespace iso9660::el_torito
