// Plays a run of audio sectors in real time: out of the sound card if there is one, and silently
// by the clock if not. Call it from tasks only.
#pragma once

#include "kernel/lib/owned.h"
#include "kernel/lib/span.h"

namespace virtual_cd {

class AudioSource {
public:
    // Fills `out` with whole 2352-byte sectors of 16-bit little-endian stereo. May sleep.
    virtual Result<void> read_audio(u32 sector, Bytes out) = 0;

protected:
    ~AudioSource() = default;
};

// One output of MMC's CD Audio Control page.
struct OutputPort {
    u8 inputs; // bit 0 is the disc's left channel, bit 1 its right
    u8 volume;
};

class Playback {
public:
    enum class State : u8 { idle, playing, paused, completed, failed };

    // `source` must outlive the Playback, which stops when it is destroyed.
    static Result<Box<Playback>> create(AudioSource& source);
    virtual ~Playback() = default;

    // Up to, but not including, `end`.
    virtual Result<void> play(u32 start, u32 end) = 0;
    virtual void pause() = 0;
    virtual void resume() = 0; // from the very sample at which it paused
    virtual void stop() = 0;
    virtual void route(OutputPort left, OutputPort right) = 0;

    virtual State state() = 0;
    virtual u32 position() = 0; // the sector being heard, or the last that was
};

} // namespace virtual_cd
