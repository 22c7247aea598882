// Integer names and the few helpers that <utility> and <algorithm> would give a hosted program.
#pragma once

#include <stddef.h>

using u8 = unsigned char;
using u16 = unsigned short;
using u32 = unsigned int;
using u64 = unsigned long long;
using i8 = signed char;
using i16 = short;
using i32 = int;
using i64 = long long;
using usize = size_t;

inline constexpr u32 KiB = 1024;
inline constexpr u32 MiB = 1024 * KiB;

template <class T>
constexpr T min(T a, T b) {
    return b < a ? b : a;
}

template <class T>
constexpr T max(T a, T b) {
    return a < b ? b : a;
}

template <class T>
constexpr T divide_up(T value, T unit) {
    return value / unit + (value % unit != 0 ? 1 : 0);
}

// std::move and std::exchange, under names that cannot clash with them in host tests.
template <class T>
constexpr T&& moved(T& value) {
    return static_cast<T&&>(value);
}

template <class T, class U>
constexpr T replace(T& place, U value) {
    T old = moved(place);
    place = moved(value);
    return old;
}

// A base for objects that others point at, and so must stay where they are.
class Pinned {
public:
    Pinned(const Pinned&) = delete;
    Pinned& operator=(const Pinned&) = delete;

protected:
    constexpr Pinned() = default;
    ~Pinned() = default;
};
