#include "drivers/virtual_cd/playback.h"

#include "drivers/sound/mixer.h"
#include "kernel/cpu.h"
#include "kernel/lib/vector.h"
#include "kernel/log.h"
#include "kernel/task.h"

namespace virtual_cd {
namespace {

constexpr u32 sectors_per_read = 16;
constexpr u32 sectors_ahead = 8 * sectors_per_read; // 1.7 seconds

// A feeder task reads the sectors into a stream, and the mixer takes them from there.
class MixerPlayback final : public Playback, Pinned {
public:
    explicit MixerPlayback(AudioSource& source) : source_(source) {}
    ~MixerPlayback() override { stop(); }

    Result<void> play(u32 start, u32 end) override {
        stop();
        TRY(ring_.resize(sectors_ahead));
        TRY(tasks::spawn("audio", call<&MixerPlayback::feed>, this));
        start_ = start;
        length_ = end - min(start, end);
        stream_.ring = ring_.span();
        stream_.written = stream_.mixed = stream_.heard = 0;
        stream_.paused = false;
        active_ = feeding_ = true;
        sound::mixer.add(stream_);
        return {};
    }

    // What the card already has is played out, so that the position stands still from here on.
    // The mixer's watch on the card bounds the wait.
    void pause() override {
        const InterruptLock lock;
        if (state() != State::playing)
            return;
        stream_.paused = true;
        while (active_ && stream_.paused && stream_.heard != stream_.mixed)
            tasks::sleep_on(&stream_);
    }

    void resume() override {
        const InterruptLock lock;
        stream_.paused = false;
        sound::mixer.service();
    }

    // The feeder may be in the middle of a read, which has a deadline of its own.
    void stop() override {
        const InterruptLock lock;
        sound::mixer.remove(stream_);
        active_ = false;
        tasks::wake(&stream_);
        while (feeding_)
            tasks::sleep_on(&feeding_);
        ring_ = {};
    }

    void route(OutputPort left, OutputPort right) override {
        const InterruptLock lock;
        stream_.routes[0] = {left.inputs, left.volume};
        stream_.routes[1] = {right.inputs, right.volume};
    }

    State state() override {
        const InterruptLock lock;
        if (!active_)
            return State::idle;
        if (stream_.paused)
            return State::paused;
        if (feeding_ || stream_.heard != stream_.written)
            return State::playing;
        return stream_.heard == length_ ? State::completed : State::failed;
    }

    u32 position() override {
        const InterruptLock lock;
        return start_ + min(stream_.heard, max(length_, 1U) - 1);
    }

private:
    void feed() {
        while (stream_.written < length_ && wait_for_room()) {
            if (const Result<void> read = read_ahead(); !read) {
                kernel_log::note("Audio ends early, at sector {}: {}", start_ + stream_.written,
                                 read.error());
                break;
            }
        }
        feeding_ = false;
        tasks::wake(&feeding_);
    }

    // False once play has been stopped.
    bool wait_for_room() {
        const InterruptLock lock;
        while (active_ && stream_.written - stream_.heard > sectors_ahead - sectors_per_read)
            tasks::sleep_on(&stream_);
        return active_;
    }

    Result<void> read_ahead() {
        const u32 count = min(sectors_per_read, length_ - stream_.written);
        sound::Block& first = ring_[stream_.written % sectors_ahead];
        TRY(source_.read_audio(start_ + stream_.written,
                               {bytes_of(first).data(), count * sizeof first}));
        {
            const InterruptLock lock;
            stream_.written += count;
            sound::mixer.service();
        }
        return tasks::checkpoint();
    }

    AudioSource& source_;
    Vector<sound::Block> ring_;
    sound::Stream stream_;
    u32 start_ = 0;
    u32 length_ = 0;
    bool active_ = false; // from play to stop
    bool feeding_ = false;
};

} // namespace

Result<Box<Playback>> Playback::create(AudioSource& source) {
    return Box<Playback>(TRY(make_box<MixerPlayback>(source)));
}

} // namespace virtual_cd
