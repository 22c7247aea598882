#include "drivers/sound/mixer.h"

#include <deque>
#include <gtest/gtest.h>
#include <utility>
#include <vector>

namespace {

using Frame = std::pair<int, int>;
using Frames = std::vector<Frame>;

class FakeCard final : public sound::Card {
public:
    void queue(const sound::Block& block) override { waiting.push_back(&block); }
    usize unplayed() override { return waiting.size(); }
    void stop() override {
        waiting.clear();
        stops++;
    }

    std::deque<const sound::Block*> waiting;
    int stops = 0;
};

// A stream in which each block repeats one frame.
struct Steady : sound::Stream {
    explicit Steady(const Frames& frames) : blocks(frames.size()) {
        for (usize i = 0; i < frames.size(); i++) {
            for (auto& frame : blocks[i].samples) {
                frame[0] = static_cast<u16>(frames[i].first);
                frame[1] = static_cast<u16>(frames[i].second);
            }
        }
        ring = {blocks.data(), blocks.size()};
        written = blocks.size();
    }
    std::vector<sound::Block> blocks;
};

Frames ramp(int count) {
    Frames frames;
    for (int i = 1; i <= count; i++)
        frames.emplace_back(i, -2 * i);
    return frames;
}

void pass(Milliseconds time) {
    for (Milliseconds passed = 0; passed < time; passed += timers::tick_length)
        timers::tick();
}

class MixerTest : public testing::Test {
protected:
    MixerTest() { mixer.use_card(card); }

    void start(Steady& stream) {
        mixer.add(stream);
        mixer.service();
    }
    const Frames& hear(usize most = 1000) {
        for (; most > 0 && !card.waiting.empty(); most--) {
            const auto& frame = card.waiting.front()->samples[587];
            heard.emplace_back(static_cast<i16>(frame[0]), static_cast<i16>(frame[1]));
            card.waiting.pop_front();
            mixer.service();
        }
        return heard;
    }

    FakeCard card;
    sound::Mixer mixer;
    Frames heard;
};

TEST_F(MixerTest, FullVolumeChangesNothingAndTheCardThenStops) {
    const Frames frames = {{-32768, 32767}, {1, -1}, {12345, -54}};
    Steady stream(frames);
    start(stream);
    EXPECT_EQ(hear(), frames);
    EXPECT_EQ(card.stops, 0);
    pass(2 * sound::Mixer::run_out);
    EXPECT_EQ(card.stops, 1);
}

TEST_F(MixerTest, RoutesAndScales) {
    Steady swapped({{1000, -500}}), mono({{1000, -500}});
    swapped.routes[0] = {0b10, 255};
    swapped.routes[1] = {0b01, 51};
    mono.routes[0] = {0b11, 255};
    mono.routes[1] = {0b00, 255};
    start(swapped);
    hear();
    start(mono);
    EXPECT_EQ(hear(), (Frames{{-500, 200}, {250, 0}}));
}

TEST_F(MixerTest, TwoStreamsAddUpAndClip) {
    Steady one({{30000, -30000}, {1, 2}, {5, 6}}), other({{30000, -30000}, {10, 20}});
    mixer.add(one);
    start(other);
    EXPECT_EQ(hear(), (Frames{{32767, -32768}, {11, 22}, {5, 6}}));
    EXPECT_EQ(one.heard, 3U);
    EXPECT_EQ(other.heard, 2U);
}

TEST_F(MixerTest, AnUnderrunAndAPauseLoseAndRepeatNothing) {
    Steady stream(ramp(40));
    stream.written = 9;
    start(stream);
    EXPECT_EQ(hear(), ramp(9));
    stream.written = 40;
    mixer.service();
    hear(2);
    stream.paused = true;
    EXPECT_EQ(hear().size(), 11 + sound::Mixer::depth);
    stream.paused = false;
    mixer.service();
    EXPECT_EQ(hear(), ramp(40));
}

TEST_F(MixerTest, PositionAndLevelsAreOfTheBlockBeingHeard) {
    Steady stream(ramp(20));
    start(stream);
    hear(4);
    EXPECT_EQ(stream.heard, 4U);
    EXPECT_EQ(mixer.levels().peak[0], 5U);
    EXPECT_EQ(mixer.levels().peak[1], 10U);
    hear();
    EXPECT_EQ(mixer.levels().peak[1], 0U);
}

TEST_F(MixerTest, ARestartedStreamDoesNotCountItsOldBlocks) {
    Steady stream(ramp(20));
    start(stream);
    mixer.remove(stream);
    stream.mixed = 0;
    start(stream);
    hear(sound::Mixer::depth + 1);
    EXPECT_EQ(stream.heard, 1U);
}

TEST_F(MixerTest, TheClockTakesOverFromADeadCardWhichIsTriedAgainLater) {
    Steady stream(ramp(200)), later(ramp(3));
    start(stream);
    pass(sound::Mixer::card_patience + 1000);
    EXPECT_NEAR(stream.heard, 75, 1);
    EXPECT_TRUE(card.waiting.empty());
    pass(2000);
    EXPECT_EQ(stream.heard, 200U);
    start(later);
    EXPECT_EQ(hear(), ramp(3));
}

TEST(MixerWithoutCard, Takes75BlocksASecond) {
    sound::Mixer mixer;
    Steady stream(ramp(800));
    mixer.add(stream);
    mixer.service();
    pass(10'000);
    EXPECT_EQ(stream.heard, 750U);
    EXPECT_EQ(mixer.levels().peak[0], 751U);
}

} // namespace
