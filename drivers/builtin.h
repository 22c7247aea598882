// The drivers that a DEVICE= line can name, and a base class for the simplest kind of driver.
#pragma once

#include "drivers/device.h"

// Defining one at namespace scope makes a driver known to DEVICE= and to the `device` command:
//
//     const BuiltinDriver builtin{"ZERO", "", "an endless supply of zeros", make_device<Zero>};
class BuiltinDriver : Pinned {
public:
    // The new device learns its arguments from INIT, as in DOS.
    using Make = Result<Ref<Device>> (*)();

    BuiltinDriver(StringView driver_name, StringView argument_forms, StringView what_it_is,
                  Make maker)
        : name(driver_name), usage(argument_forms), summary(what_it_is), make(maker),
          next(replace(first, this)) {}

    static inline const BuiltinDriver* first = nullptr;
    const StringView name; // with no ".SYS"
    const StringView usage;
    const StringView summary;
    const Make make;
    const BuiltinDriver* const next;
};

template <class Driver>
Result<Ref<Device>> make_device() {
    return Ref<Device>(TRY(make_ref<Driver>()));
}

// INIT points at all that follows "DEVICE=", up to a CR. This is the part after the driver's name.
StringView arguments_of(const InitRequest& request);
// Takes the next word off `text`; empty at its end. As in DOS, a '/' also begins a word.
StringView take_argument(StringView& text);

// A driver that finishes every request at once, so that nothing ever waits in its queue.
class ImmediateDevice : public Device {
protected:
    using Device::Device;

    // Runs in the caller's task with interrupts off: it may allocate, but must not sleep.
    virtual RequestStatus serve(RequestHeader& request) = 0;
    // For `return refuse(why)`: a general failure, whose cause the caller will be told.
    RequestStatus refuse(const Error& why);

private:
    void interrupt() final;
    void withdraw(RequestHeader& /*request*/) final {}
    Error explain(DeviceError error) const final;

    Error refusal_;
};
