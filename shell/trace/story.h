// Tells a trace as a story: one line a step, indented by layer, with repeats folded.
#pragma once

#include "shell/command.h"
#include "shell/trace/describe.h"

namespace shell {

// Leaves out what is not about the I/O path: keys, COM1, the sound card and sleeps for those.
class Relevance {
public:
    // Give it every event, in order.
    bool of(const trace::Event& event);

private:
    static constexpr usize remembered = 16;
    u32 requests_[remembered]{}; // the latest that were queued
    usize count_ = 0;
};

// "TIME  STEP  SOURCE", in at most 79 columns where it can be.
void print_step(Writer& out, const trace::Event& event, u64 start);

// Unless `in_full`, the ports are shown only for the first command of each kind, and a long story
// is cut short.
Result<void> tell_story(Output& out, Span<const trace::Event> events, bool in_full);

} // namespace shell
