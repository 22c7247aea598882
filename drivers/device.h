// A device, and the queue of requests that waits for it.
//
// The contract: strategy() queues a request and returns at once. From then until DONE is set, the
// request and its buffer belong to the driver. Every request completes exactly once.
#pragma once

#include "drivers/request.h"
#include "kernel/lib/format.h"
#include "kernel/lib/owned.h"
#include "kernel/lib/string_view.h"

namespace cdrom {
class CdDevice;
}

struct DeviceHeader {
    static constexpr u16 is_character_device = 1 << 15;
    static constexpr u16 takes_ioctl = 1 << 14;
    static constexpr u16 takes_open_and_close = 1 << 11;
    static constexpr u16 takes_ioctl_check = 1 << 7;
    static constexpr u16 takes_generic_ioctl = 1 << 6;
    // These mean other things on a block device.
    static constexpr u16 takes_output_until_busy = 1 << 13;
    static constexpr u16 serves_int_29h = 1 << 4;
    static constexpr u16 is_clock = 1 << 3;
    static constexpr u16 is_nul = 1 << 2;
    static constexpr u16 is_standard_output = 1 << 1;
    static constexpr u16 is_standard_input = 1 << 0;

    Pointer32<DeviceHeader> next;
    Le16 attributes;
    // Real-mode offsets. A driver in the kernel has Device's two functions of these names instead.
    Le16 strategy;
    Le16 interrupt;
    char name[8]; // padded with spaces; a block device has its number of units in the first byte
};
static_assert(sizeof(DeviceHeader) == 18 && alignof(DeviceHeader) == 1);
static_assert(offsetof(DeviceHeader, attributes) == 4 && offsetof(DeviceHeader, strategy) == 6);
static_assert(offsetof(DeviceHeader, interrupt) == 8 && offsetof(DeviceHeader, name) == 10);

class Device : public Shared, private DeviceHeader {
public:
    struct Counts {
        u32 queued = 0;
        u32 completed = 0;
        u32 failed = 0;
    };

    // A new device goes to the end of the device chain.
    Device(StringView device_name, u16 attribute_bits);
    ~Device() override;

    void strategy(RequestHeader& request);
    // Sleeps until DONE. If the task is cancelled meanwhile, the request is withdrawn.
    Result<void> wait(RequestHeader& request);
    Result<void> call(RequestHeader& request);
    // Makes a request that is no longer wanted complete soon. It must still be waited for.
    void cancel(RequestHeader& request);

    virtual cdrom::CdDevice* as_cd() { return nullptr; }
    const ::DeviceHeader& header() const { return *this; }
    StringView name() const { // a block device has none
        return StringView(DeviceHeader::name, has(is_character_device) ? 8 : 0).trimmed();
    }
    bool has(u16 attribute_bits) const { return (attributes & attribute_bits) == attribute_bits; }
    bool is_console() const {
        return has(is_character_device) && (has(is_standard_input) || has(is_standard_output));
    }
    Counts counts() const { return counts_; }
    // For `drives` and `mode`; no request asks for these.
    virtual void describe_unit(u8 unit, Writer& out) const {
        print(out, "unit {} of an installed driver", unit);
    }
    virtual Result<void> use_dma(bool /*wanted*/) {
        return Error{Errc::unsupported, "this drive has no transfer modes"};
    }

    // A search stops at the first character device that fits, or gives null.
    static Device* named(StringView wanted);
    static Device* with_role(u16 attribute_bit);
    // Moves to second place, behind NUL, and so takes over its name and its roles.
    void take_precedence();
    // For good, though the object stays for as long as anything holds it.
    void leave_chain();
    void rename(StringView device_name);
    void set_unit_count(u8 count) { DeviceHeader::name[0] = static_cast<char>(count); }

    // The request chains change at interrupt time, so walk them with interrupts off.
    RequestHeader* first_request() const { return requests_; }
    static RequestHeader* first_request_in_system();
    static Device* first();
    Device* next() const;

protected:
    // These two are called with interrupts off, and must not sleep.
    // There is a new request in the queue: start on it, unless busy with an earlier one.
    virtual void interrupt() = 0;
    virtual void withdraw(RequestHeader& request) = 0;

    // A driver may know more about a failure than its code can say.
    virtual Error explain(DeviceError error) const { return to_error(error); }

    // Takes the request off both chains, sets DONE and wakes whoever waits for it.
    void complete(RequestHeader& request, RequestStatus status);

private:
    Pointer32<RequestHeader> requests_;
    Counts counts_;
    bool in_chain_ = true;
};
