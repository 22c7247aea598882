#include "tests/host/support/mmc_model.h"

#include "kernel/lib/endian.h"

namespace model {

namespace {

constexpr Sense becoming_ready{2, 0x04, 1};
constexpr Sense no_medium{2, 0x3A, 0};
constexpr Sense invalid_opcode{5, 0x20, 0};
constexpr Sense out_of_range{5, 0x21, 0};
constexpr Sense invalid_field{5, 0x24, 0};
constexpr Sense illegal_mode_for_track{5, 0x64, 0};

void append(std::vector<u8>& to, Be32 value) {
    to.insert(to.end(), value.bytes, value.bytes + sizeof value);
}

MmcUnit::Reply cut_to(usize allocation, std::vector<u8> data) {
    data.resize(min(allocation, data.size()));
    return {moved(data)};
}

} // namespace

std::shared_ptr<Disc> Disc::noise(u32 sectors, u64 seed) {
    auto disc = std::make_shared<Disc>();
    disc->bytes.resize(sectors * sector_size);
    u64* words = reinterpret_cast<u64*>(disc->bytes.data());
    for (usize i = 0; i < sectors * sector_size / sizeof(u64); i++) {
        seed = seed * 6364136223846793005 + 1442695040888963407; // Knuth's MMIX generator
        words[i] = seed ^ seed >> 32;
    }
    return disc;
}

MmcUnit::Reply MmcUnit::run(ConstBytes packet, Nanoseconds now) {
    const Sense last = replace(sense, Sense{});
    if (packet[0] == request_sense)
        return cut_to(packet[4], {0x70, 0, last.key, 0, 0, 0, 0, 10, 0, 0, 0, 0, last.code,
                                  last.qualifier, 0, 0, 0, 0});
    if (now < ready_at)
        return refuse(becoming_ready);
    if (!pending.empty()) {
        const Sense first = pending.front();
        pending.pop_front();
        return refuse(first);
    }
    if (!disc)
        return refuse(no_medium);

    Reply reply;
    switch (packet[0]) {
    case test_unit_ready:
        return reply;
    case read_capacity:
        append(reply.data, max(disc->sectors(), 1U) - 1);
        append(reply.data, sector_size);
        return reply;
    case read_10:
        return read(view_as<Be32>(packet.subspan(2)), view_as<Be16>(packet.subspan(7)));
    case read_toc:
        return table_of_contents(packet);
    default:
        return refuse(invalid_opcode);
    }
}

MmcUnit::Reply MmcUnit::refuse(Sense why) {
    sense = why;
    return {{}, true};
}

MmcUnit::Reply MmcUnit::read(u32 first, u32 count) {
    if (u64{first} + count > disc->sectors())
        return refuse(out_of_range);
    bool is_data = false;
    for (const Disc::Track& track : disc->tracks)
        is_data = track.start <= first ? track.data : is_data;
    if (!is_data)
        return refuse(illegal_mode_for_track);

    Reply reply;
    u32 end = first + count;
    if (const auto bad = disc->bad_sectors.lower_bound(first);
        bad != disc->bad_sectors.end() && bad->first < end) {
        reply = refuse(bad->second);
        end = bad->first;
    }
    reply.data.assign(disc->bytes.data() + first * sector_size,
                      disc->bytes.data() + end * sector_size);
    reply.full_size = count * sector_size;
    return reply;
}

MmcUnit::Reply MmcUnit::table_of_contents(ConstBytes packet) {
    constexpr u8 lead_out = 0xAA, audio_control = 0x10, data_control = 0x14;
    const std::vector<Disc::Track>& tracks = disc->tracks;
    // MMC has the format in byte 2; SFF-8020i had it in byte 9.
    const int format = (packet[2] & 0x0F) != 0 ? packet[2] & 0x0F : packet[9] >> 6;
    if (tracks.empty() || format > 1 || packet[1] != 0)
        return refuse(invalid_field);

    const u8 sessions = disc->last_session_track == 0 ? 1 : 2;
    std::vector<u8> data{0, 0, 1, format == 0 ? static_cast<u8>(tracks.size()) : sessions};
    const auto describe = [&](usize number, Disc::Track track) {
        data.insert(data.end(),
                    {0, track.data ? data_control : audio_control, static_cast<u8>(number), 0});
        append(data, track.start);
    };
    if (format == 0) {
        for (usize i = max<u8>(packet[6], 1) - 1; i < tracks.size(); i++)
            describe(i + 1, tracks[i]);
        describe(lead_out, {disc->sectors(), tracks.back().data});
    } else {
        describe(disc->last_session_track + 1, tracks[disc->last_session_track]);
    }
    const Be16 length = data.size() - sizeof length;
    copy_bytes({data.data(), sizeof length}, length.bytes);
    return cut_to(view_as<Be16>(packet.subspan(7)), moved(data));
}

} // namespace model
