// Files in memory, and a Unit that is spoken to in bytes.
#pragma once

#include "drivers/virtual_cd/image.h"
#include "drivers/virtual_cd/unit.h"
#include "tests/host/support/host_kernel.h"

#include <algorithm>
#include <map>
#include <memory>

namespace rig {

using namespace virtual_cd;
using std::string;

inline string bytes(std::initializer_list<int> values) {
    return {values.begin(), values.end()};
}

// `count` sectors, each filled with its number from `first` on.
inline string numbered(int first, int count, usize size) {
    string result;
    for (int i = 0; i < count; i++)
        result.append(size, static_cast<char>(first + i));
    return result;
}

struct MemoryFile final : File {
    explicit MemoryFile(string bytes) : content(std::move(bytes)) {}
    u64 size() const override { return content.size(); }
    Result<usize> read_at(u64 offset, Bytes out) override {
        if (failure.code != Errc::none)
            return failure;
        const ConstBytes part =
            host::to_view(content).substr(min(offset, size()), out.size()).bytes();
        copy_bytes(out, part);
        return part.size();
    }
    string content;
    Error failure;
};

struct Folder final : FileResolver {
    std::map<string, string> files;
    Ref<MemoryFile> last_opened{};
    u32 line = 0;

    explicit Folder(std::map<string, string> contents) : files(std::move(contents)) {}
    Result<Ref<File>> open(StringView name, bool /*only_file*/) override {
        const auto found = files.find(host::to_string(name));
        if (found == files.end())
            return Error{Errc::not_found, "no such file"};
        last_opened = make_ref<MemoryFile>(found->second).take();
        return Ref<File>(last_opened);
    }
    Result<Ref<Disc>> load(const string& sheet) {
        MemoryFile file(sheet);
        return open_cue(file, *this, line);
    }
    // Each track as NUMBER@START and then the lead-out, or the error.
    string table(const string& sheet) {
        Result<Ref<Disc>> disc = load(sheet);
        if (!disc)
            return host::printed("line {}: {}", line, disc.error());
        string text;
        for (const Track& track : (*disc)->tracks)
            text += host::printed("{}@{} ", track.number, track.start);
        return text + std::to_string((*disc)->sector_count());
    }
};

// It moves only when the test moves it.
struct StillPlayback final : Playback {
    static inline StillPlayback* latest = nullptr;
    static Result<Box<Playback>> make(AudioSource& /*source*/) {
        return Box<Playback>(latest = new StillPlayback);
    }
    Result<void> play(u32 start, u32 end) override {
        at = start;
        until = end;
        now = State::playing;
        return {};
    }
    void pause() override { now = State::paused; }
    void resume() override { now = State::playing; }
    void stop() override { now = State::idle; }
    void route(OutputPort left, OutputPort right) override {
        routing = bytes({left.inputs, left.volume, right.inputs, right.volume});
    }
    State state() override { return now; }
    u32 position() override { return at; }

    State now = State::idle;
    u32 at = 0, until = 0;
    string routing;
};

class Player {
public:
    explicit Player(Result<Ref<Disc>> disc)
        : unit_(std::make_unique<Unit>(disc.take(), StillPlayback::make)) {}

    // The reply, or the sense key and code as "5/64".
    string ask(const Packet& packet) {
        return run(packet, string(256 * KiB, '?'), PacketCommand::Flow::reply);
    }
    string tell(const Packet& packet, const string& data) {
        const string result = run(packet, data, PacketCommand::Flow::to_drive);
        return result == data ? "" : result;
    }
    string read(u8 sector, u8 count = 1) { return ask({{0x28, 0, 0, 0, 0, sector, 0, 0, count}}); }
    string read_cd(u8 sector, u8 fields = 0xF8, u8 subcode = 0, u8 count = 1) {
        return ask({{0xBE, 0, 0, 0, 0, sector, 0, 0, count, fields, subcode}});
    }
    string sub_channel(u8 format, bool msf = false, u8 track = 0) {
        return ask({{0x42, static_cast<u8>(msf ? 2 : 0), 0x40, format, 0, 0, track, 0, 99}});
    }
    string page(u8 code) { return ask({{0x5A, 0, code, 0, 0, 0, 0, 0, 99}}).substr(8); }
    string select(const string& page) {
        return tell({{0x55, 0x10, 0, 0, 0, 0, 0, 0, static_cast<u8>(8 + page.size())}},
                    string(8, 0) + page);
    }

private:
    string run(const Packet& packet, string data, PacketCommand::Flow flow) {
        PacketCommand command{packet, {reinterpret_cast<u8*>(data.data()), data.size()}, flow};
        unit_->execute(command);
        if (command.outcome != PacketCommand::Outcome::good)
            return host::printed("{}/{:02X}", command.sense.key, command.sense.code);
        return data.substr(0, command.transferred);
    }

    std::unique_ptr<Unit> unit_;
};

} // namespace rig
