// The part of a CD drive that runs MMC commands, and the disc in it.
#pragma once

#include "tests/host/support/machine_model.h"

#include <deque>
#include <map>

namespace model {

inline constexpr usize sector_size = 2048;

struct Sense {
    u8 key = 0, code = 0, qualifier = 0;
    bool any() const { return key != 0 || code != 0; }
};

struct Disc {
    struct Track {
        u32 start = 0;
        bool data = true;
    };

    // One data track, with bytes that depend on `seed` and do not repeat.
    static std::shared_ptr<Disc> noise(u32 sectors, u64 seed);
    u32 sectors() const { return bytes.size() / sector_size; }

    std::vector<u8> bytes;
    std::vector<Track> tracks{Track{}}; // none on a blank disc
    usize last_session_track = 0;       // an index into `tracks`
    std::map<u32, Sense> bad_sectors;
};

class MmcUnit {
public:
    enum Opcode : u8 {
        test_unit_ready = 0x00,
        request_sense = 0x03,
        read_capacity = 0x25,
        read_10 = 0x28,
        read_toc = 0x43,
    };
    // A command can deliver some data and then fail.
    struct Reply {
        std::vector<u8> data;
        bool failed = false;
        usize full_size = 0; // of a read that goes well
    };

    Reply run(ConstBytes packet, Nanoseconds now);

    std::shared_ptr<Disc> disc;
    Nanoseconds ready_at = 0;
    std::deque<Sense> pending; // each fails one command
    Sense sense;

private:
    Reply refuse(Sense why);
    Reply read(u32 first, u32 count);
    Reply table_of_contents(ConstBytes packet);
};

} // namespace model
