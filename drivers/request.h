// The DOS request header. It is the entry in every I/O queue here, byte for byte as MS-DOS 2.0
// lays it out, with the two queue links in the eight bytes that DOS reserved for them.
#pragma once

#include "kernel/address.h"
#include "kernel/lib/endian.h"
#include "kernel/lib/result.h"

enum class RequestCode : u8 {
    init = 0x00,
    media_check = 0x01,
    build_bpb = 0x02,
    ioctl_input = 0x03,
    input = 0x04,
    peek_input = 0x05,
    input_status = 0x06,
    input_flush = 0x07,
    output = 0x08,
    output_verify = 0x09,
    output_status = 0x0A,
    output_flush = 0x0B,
    ioctl_output = 0x0C,
    open = 0x0D,
    close = 0x0E,
    removable_media = 0x0F,
    output_until_busy = 0x10,
    stop_output = 0x11,
    restart_output = 0x12,
    generic_ioctl = 0x13,
    reset_uncertain_media = 0x15,
    get_logical_device = 0x17,
    set_logical_device = 0x18,
    check_generic_ioctl = 0x19,
    read_long = 0x80,
    prefetch = 0x82,
    seek = 0x83,
    play_audio = 0x84,
    stop_audio = 0x85,
    write_long = 0x86,
    write_long_verify = 0x87,
    resume_audio = 0x88,
};

enum class DeviceError : u8 {
    write_protected = 0x00,
    unknown_unit = 0x01,
    not_ready = 0x02,
    unknown_command = 0x03,
    crc_error = 0x04,
    bad_length = 0x05,
    seek_error = 0x06,
    unknown_media = 0x07,
    sector_not_found = 0x08,
    out_of_paper = 0x09,
    write_fault = 0x0A,
    read_fault = 0x0B,
    general_failure = 0x0C,
    invalid_disk_change = 0x0F,
};

struct RequestStatus {
    static constexpr u16 done_bit = 0x0100;
    static constexpr u16 busy_bit = 0x0200;
    static constexpr u16 error_bit = 0x8000;

    Le16 word{0};

    constexpr RequestStatus() = default;
    constexpr RequestStatus(DeviceError error) : word(error_bit | static_cast<u8>(error)) {}

    constexpr bool done() const { return (word & done_bit) != 0; }
    constexpr bool busy() const { return (word & busy_bit) != 0; }
    constexpr bool failed() const { return (word & error_bit) != 0; }
    constexpr DeviceError error() const { return static_cast<DeviceError>(word & 0xFF); }
    constexpr RequestStatus with(u16 bits) const {
        RequestStatus status;
        status.word = word | bits;
        return status;
    }
};

inline constexpr RequestStatus success;

// A pointer in a DOS layout. In the kernel it holds a flat address, not a segment and an offset.
template <class T>
struct Pointer32 {
    Le32 address{0};

    Pointer32() = default;
    Pointer32(T* pointer) : address(address_of(pointer)) {}
    T* get() const { return static_cast<T*>(pointer_at(address)); }
    operator T*() const { return get(); }
};

struct RequestHeader {
    u8 length = 0;
    u8 unit = 0;
    RequestCode command{};
    RequestStatus status{};
    Pointer32<RequestHeader> next_in_system{}; // the global chain
    Pointer32<RequestHeader> next_for_device{};

    // The whole request, which starts with this header.
    template <class Request>
    Request& as() {
        static_assert(offsetof(Request, header) == 0);
        return *reinterpret_cast<Request*>(this);
    }
};
static_assert(sizeof(RequestHeader) == 13 && alignof(RequestHeader) == 1);
static_assert(offsetof(RequestHeader, command) == 2 && offsetof(RequestHeader, status) == 3);
static_assert(offsetof(RequestHeader, next_in_system) == 5);
static_assert(offsetof(RequestHeader, next_for_device) == 9);

struct InitRequest {
    RequestHeader header{sizeof(InitRequest), 0, RequestCode::init};
    u8 units = 0;
    Pointer32<u8> break_address{}; // set by the driver: the end of what stays in memory
    Pointer32<u8> arguments{};     // a block driver replaces it with its BPB table
    u8 first_drive = 0;
};
static_assert(sizeof(InitRequest) == 23 && offsetof(InitRequest, arguments) == 0x12);

// The first byte of the control block at `buffer` says what is wanted.
struct IoctlRequest {
    RequestHeader header{sizeof(IoctlRequest), 0, RequestCode::ioctl_input};
    u8 media = 0;
    Pointer32<u8> buffer{};
    Le16 count{0}; // bytes; the driver sets it to the number moved
    Le16 unused_sector{0};
    Le32 unused_volume_id{0};
};
static_assert(sizeof(IoctlRequest) == 26);
static_assert(offsetof(IoctlRequest, buffer) == 0x0E && offsetof(IoctlRequest, count) == 0x12);

const char* name_of(RequestCode command);
// The DOS wording, with an Errc to act on.
Error to_error(DeviceError error);
