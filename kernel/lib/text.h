// Text of at most N bytes, stored in place. What does not fit is dropped, and overflowed() says so.
#pragma once

#include "kernel/lib/format.h"

template <usize N>
class Text final : public Writer {
public:
    static constexpr usize capacity = N;

    Text() {} // NOLINT: "= default" would clear all N bytes in `Text{}`
    Text(StringView text) { write(text); }
    Text(const Text& other) : Writer() { *this = other; }
    Text& operator=(const Text& other) {
        if (this != &other) {
            assign(other.view());
            overflowed_ = other.overflowed_;
        }
        return *this;
    }

    void write(StringView text) override {
        const usize count = min(text.size(), N - size_);
        copy_bytes(Bytes(bytes_).subspan(size_), text.bytes().first(count));
        size_ += count;
        overflowed_ |= count < text.size();
    }
    void assign(StringView text) {
        clear();
        write(text);
    }
    void truncate(usize size) {
        size_ = min(size, size_);
        overflowed_ = false;
    }
    void clear() { truncate(0); }

    StringView view() const { return StringView(ConstBytes(bytes_, size_)); }
    operator StringView() const { return view(); }
    usize size() const { return size_; }
    bool empty() const { return size_ == 0; }
    bool overflowed() const { return overflowed_; }

private:
    usize size_ = 0;
    bool overflowed_ = false;
    u8 bytes_[N];
};
