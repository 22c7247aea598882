// FIFO: a pipe between tasks. It gives back what was written to it, oldest byte first.
#include "drivers/character/driver.h"

namespace {

class Fifo final : public character::Driver {
public:
    Fifo() : Driver("FIFO") {}

private:
    static constexpr usize default_size = 8, max_size = 4096;
    static constexpr Milliseconds patience = 500;

    Result<void> initialize(StringView arguments) override {
        if (arguments.empty())
            return {};
        const u64 size = TRY(parse_number(arguments));
        if (size == 0 || size > max_size)
            return Error{Errc::invalid_argument, "the size must be from 1 to {}", max_size};
        size_ = static_cast<usize>(size);
        return {};
    }

    Result<usize> write(ConstBytes bytes) override {
        const usize count = min(bytes.size(), size_ - held_);
        for (const u8 byte : bytes.first(count))
            ring_[(oldest_ + held_++) % size_] = byte;
        return count;
    }

    Result<usize> read(Bytes out) override {
        const usize count = min(out.size(), held_);
        for (u8& byte : out.first(count))
            byte = ring_[replace(oldest_, (oldest_ + 1) % size_)];
        held_ -= count;
        return count;
    }

    bool peek(u8& next) override {
        if (held_ > 0)
            next = ring_[oldest_];
        return held_ > 0;
    }

    Milliseconds input_patience(usize count) const override { return count == 0 ? patience : 0; }
    void discard_input() override { held_ = 0; }
    Result<bool> ready_for_output() override { return held_ < size_; }

    usize size_ = default_size;
    usize oldest_ = 0;
    usize held_ = 0;
    u8 ring_[max_size]{};
};

const BuiltinDriver builtin{"FIFO", "[SIZE]", "a pipe between tasks", make_device<Fifo>};

} // namespace
