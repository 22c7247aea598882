// What has been typed and not yet read. Interrupt handlers write to it, so tasks use it with
// interrupts off.
#pragma once

#include "kernel/lib/format.h"
#include "kernel/task.h"

namespace console {

// The byte that Ctrl and a letter make.
constexpr char control(char letter) {
    return static_cast<char>(letter & 0x1F);
}

class InputQueue final : public Writer {
public:
    static constexpr usize capacity = 64 * KiB;

    bool empty() const { return count_ == 0; }
    usize size() const { return count_; }
    bool has_room() const { return count_ < capacity; }
    tasks::Id foreground() const { return foreground_; }

    void write(StringView text) override {
        for (char byte : text) {
            const bool after_return = replace(previous_, byte) == '\r';
            if (byte == control('C') && foreground_ != 0)
                tasks::cancel(foreground_);
            else if (has_room() && !(byte == '\n' && after_return))
                bytes_[(first_ + count_++) % capacity] = byte;
        }
    }

    char peek(usize ahead = 0) const { return bytes_[(first_ + ahead) % capacity]; }
    void clear() { count_ = 0; }

    char take() {
        CHECK(!empty());
        count_--;
        return bytes_[replace(first_, (first_ + 1) % capacity)];
    }

    void set_foreground(tasks::Id task) {
        foreground_ = task;
        // A Ctrl-C hard on the heels of Enter was meant for the command that starts now.
        if (task != 0 && !empty() && bytes_[first_] == control('C')) {
            take();
            tasks::cancel(task);
        }
    }

private:
    char bytes_[capacity]{};
    usize first_ = 0;
    usize count_ = 0;
    char previous_ = 0;
    tasks::Id foreground_ = 0;
};

} // namespace console
