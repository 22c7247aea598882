// A pointer and a length, like std::span, but with every index checked.
#pragma once

#include "kernel/lib/check.h"
#include "kernel/lib/types.h"

template <class T>
class Span {
public:
    constexpr Span() = default;
    constexpr Span(T* data, usize size) : data_(data), size_(size) {}
    template <usize N>
    constexpr Span(T (&array)[N]) : data_(array), size_(N) {}
    constexpr operator Span<const T>() const { return {data_, size_}; }

    constexpr T* data() const { return data_; }
    constexpr usize size() const { return size_; }
    constexpr bool empty() const { return size_ == 0; }
    constexpr T* begin() const { return data_; }
    constexpr T* end() const { return data_ + size_; }

    constexpr T& operator[](usize index) const {
        CHECK(index < size_);
        return data_[index];
    }
    constexpr Span subspan(usize offset, usize count) const {
        CHECK(offset <= size_ && count <= size_ - offset);
        return {data_ + offset, count};
    }
    constexpr Span subspan(usize offset) const { return subspan(offset, size_ - offset); }
    constexpr Span first(usize count) const { return subspan(0, count); }

private:
    T* data_ = nullptr;
    usize size_ = 0;
};

using Bytes = Span<u8>;
using ConstBytes = Span<const u8>;

template <class T>
Bytes bytes_of(T& object) {
    return {reinterpret_cast<u8*>(&object), sizeof object};
}

// Views bytes as a wire or disc layout. The caller has checked the length.
template <class Layout>
const Layout& view_as(ConstBytes bytes) {
    static_assert(alignof(Layout) == 1, "a layout is made of bytes, so it fits any address");
    CHECK(bytes.size() >= sizeof(Layout));
    return *reinterpret_cast<const Layout*>(bytes.data());
}

// Copies all of `from` to the start of `to`. The two may overlap.
inline void copy_bytes(Bytes to, ConstBytes from) {
    CHECK(from.size() <= to.size());
    if (!from.empty())
        __builtin_memmove(to.data(), from.data(), from.size());
}

inline void fill_bytes(Bytes to, u8 value) {
    if (!to.empty())
        __builtin_memset(to.data(), value, to.size());
}
