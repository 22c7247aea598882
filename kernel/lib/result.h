// Errors as values. A function that can fail returns a Result, which the compiler will not let
// its caller drop; TRY passes a failure upward, so that the success path reads straight down.
#pragma once

#include "kernel/lib/check.h"
#include "kernel/lib/types.h"

// What a program may act on. What a person reads is Error::cause.
enum class Errc : u8 {
    none,
    invalid_argument,
    not_found,
    not_a_directory,
    is_a_directory,
    already_exists,
    no_such_drive,
    not_ready,    // no disc, or the drive does not answer
    disc_changed, // DOS calls it "invalid disk change"
    unreadable,   // the drive could not read a sector
    device_fault,
    write_protected,
    disk_full,
    in_use, // open elsewhere, or a directory that is not empty
    unknown_format,
    damaged, // the bytes were read, but break the format's rules
    unsupported,
    over_limit,
    out_of_memory,
    cancelled,
};

struct Error {
    Errc code = Errc::none;
    const char* cause = ""; // static text; one {} in it is printed as `detail`
    u32 detail = 0;
};

inline constexpr Error out_of_memory{Errc::out_of_memory, "out of memory"};

// T must have a default value, which a failed Result holds unseen.
template <class T>
class [[nodiscard]] Result {
public:
    constexpr Result(T value) : value_(moved(value)) {}
    constexpr Result(Error error) : error_(error) { CHECK(error.code != Errc::none); }

    constexpr explicit operator bool() const { return error_.code == Errc::none; }
    constexpr const Error& error() const { return error_; }
    constexpr T& operator*() {
        CHECK(*this);
        return value_;
    }
    constexpr T* operator->() { return &**this; }
    constexpr T take() { return moved(**this); }

private:
    T value_{};
    Error error_;
};

template <>
class [[nodiscard]] Result<void> {
public:
    constexpr Result() = default;
    constexpr Result(Error error) : error_(error) { CHECK(error.code != Errc::none); }

    constexpr explicit operator bool() const { return error_.code == Errc::none; }
    constexpr const Error& error() const { return error_; }
    constexpr void take() const { CHECK(*this); }

private:
    Error error_;
};

// Yields the value of a Result, or returns its Error. (A GNU statement expression.)
#define TRY(...)                                                                                   \
    ({                                                                                             \
        auto tried_ = (__VA_ARGS__);                                                               \
        if (!tried_) [[unlikely]]                                                                  \
            return tried_.error();                                                                 \
        tried_.take();                                                                             \
    })
