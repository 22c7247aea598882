#include "drivers/virtual_cd/sector.h"

#include "drivers/cdrom/msf.h"
#include "kernel/lib/endian.h"
#include "kernel/lib/string_view.h"

namespace virtual_cd {

namespace {

using cdrom::from_bcd;
using cdrom::to_bcd;

constexpr u8 sync[] = {0, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0};
constexpr usize mode_offset = 15;
constexpr usize submode_offset = 18;
constexpr u8 form_2_bit = 0x20;
constexpr u8 data_subheader[] = {0, 0, 0x08, 0, 0, 0, 0x08, 0};
constexpr usize p_parity_offset = 2076;
constexpr usize q_parity_offset = 2248;

// Multiplies by alpha in GF(2^8), whose polynomial is x^8 + x^4 + x^3 + x^2 + 1.
constexpr u8 times_alpha(u8 value) {
    return static_cast<u8>(value << 1 ^ (value >> 7) * 0x1D);
}

constexpr struct Tables {
    u32 edc[256]{};
    u8 over_alpha_plus_1[256]{};

    constexpr Tables() {
        // (x^16 + x^15 + x^2 + 1)(x^16 + x^2 + x + 1), least significant bit first.
        constexpr u32 edc_polynomial = 0xD8018001;
        for (u32 i = 0; i < 256; i++) {
            edc[i] = i;
            for (int bit = 0; bit < 8; bit++)
                edc[i] = edc[i] >> 1 ^ (edc[i] & 1) * edc_polynomial;
            over_alpha_plus_1[times_alpha(i) ^ i] = i;
        }
    }
} tables;

void append_edc(Bytes raw, usize from, usize to) {
    u32 edc = 0;
    for (const u8 byte : raw.subspan(from, to - from))
        edc = edc >> 8 ^ tables.edc[(edc ^ byte) & 0xFF];
    copy_bytes(raw.subspan(to), Le32(edc).bytes);
}

// Annex A sees the sector from its header on as 16-bit words, and gives each half of a vector of
// them two parity bytes. Vector n starts at word n * `spacing`, and wraps round.
void append_parity(Bytes raw, usize offset, usize vectors, usize spacing, usize step) {
    const ConstBytes covered = raw.subspan(header_offset, offset - header_offset);
    const usize length = covered.size() / 2 / vectors;
    for (usize half = 0; half < 2 * vectors; half++) {
        usize at = half / 2 * spacing * 2 + half % 2;
        u8 sum = 0;
        u8 weighted = 0;
        for (usize i = 0; i < length; i++) {
            sum ^= covered[at];
            weighted = times_alpha(weighted ^ covered[at]);
            at += step * 2;
            at -= at >= covered.size() ? covered.size() : 0;
        }
        const u8 first = tables.over_alpha_plus_1[times_alpha(weighted) ^ sum];
        raw[offset + half] = first;
        raw[offset + 2 * vectors + half] = first ^ sum;
    }
}

void append_ecc(Bytes raw) {
    constexpr usize columns = 43;
    constexpr usize diagonals = 26;
    append_parity(raw, p_parity_offset, columns, 1, columns);
    append_parity(raw, q_parity_offset, diagonals, columns, columns + 1);
}

void write_header(Bytes raw, u32 sector, u8 mode) {
    copy_bytes(raw, sync);
    write_bcd_time(raw.subspan(header_offset), sector + cdrom::frames_before_sector_0);
    raw[mode_offset] = mode;
}

} // namespace

void write_bcd_time(Bytes out, u32 frames) {
    const auto time = cdrom::Msf::from_frames(frames);
    const u8 digits[] = {to_bcd(time.minute), to_bcd(time.second), to_bcd(time.frame)};
    copy_bytes(out, digits);
}

bool has_sync(ConstBytes raw) {
    return StringView(raw).starts_with(StringView(ConstBytes(sync)));
}

SectorKind kind_of(ConstBytes raw) {
    if (raw[mode_offset] == 2)
        return (raw[submode_offset] & form_2_bit) != 0 ? SectorKind::form_2 : SectorKind::form_1;
    return raw[mode_offset] == 0 ? SectorKind::mode_0 : SectorKind::mode_1;
}

bool read_address(ConstBytes raw, u32& sector) {
    const ConstBytes digits = raw.subspan(header_offset);
    const cdrom::Msf time{from_bcd(digits[0]), from_bcd(digits[1]), from_bcd(digits[2])};
    sector = time.sector();
    return has_sync(raw) && time.is_sector();
}

ConstBytes cooked_part(ConstBytes raw) {
    return raw.subspan(raw[mode_offset] == 2 ? form_data_offset : body_offset, cooked_size);
}

void build_sector(Bytes raw, u32 sector, Storage storage, ConstBytes stored) {
    switch (storage) {
    case Storage::raw:
    case Storage::raw_with_subcode:
        return copy_bytes(raw, stored.first(raw_size));
    case Storage::mode_1:
        copy_bytes(raw.subspan(body_offset), stored);
        fill_bytes(raw.first(p_parity_offset).subspan(body_offset + cooked_size), 0);
        write_header(raw, sector, 1);
        append_edc(raw, 0, body_offset + cooked_size);
        return append_ecc(raw);
    case Storage::mode_2:
        copy_bytes(raw.subspan(body_offset), stored);
        return write_header(raw, sector, 2);
    case Storage::form_1:
        copy_bytes(raw.subspan(form_data_offset), stored);
        copy_bytes(raw.subspan(body_offset), data_subheader);
        append_edc(raw, body_offset, form_data_offset + cooked_size);
        fill_bytes(raw.first(body_offset), 0); // Form 1's parity takes the header as zeros
        append_ecc(raw);
        return write_header(raw, sector, 2);
    }
}

void build_empty_sector(Bytes raw, u32 sector, Storage storage) {
    fill_bytes(raw, 0);
    build_sector(raw, sector, storage, raw.first(min(size_of(storage), raw_size)));
}

} // namespace virtual_cd
