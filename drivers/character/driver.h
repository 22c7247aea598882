// The base of the character drivers. It answers every command code, so that a driver only has to
// move bytes.
//
// Input and output are two lines in the one queue: a request waits behind others of its own
// direction alone, and the status and flush calls wait behind nothing.
#pragma once

#include "drivers/builtin.h"
#include "drivers/character/requests.h"
#include "kernel/task.h"

namespace character {

class Driver : public Device {
protected:
    static constexpr Milliseconds output_patience = 5000; // for a device that takes nothing

    explicit Driver(StringView device_name, u16 more_attributes = 0)
        : Device(device_name, ::DeviceHeader::is_character_device | more_attributes) {}

    // All of these are called with interrupts off, and none may wait.
    virtual Result<void> initialize(StringView arguments);
    // Move what can be moved at this moment, and return how much that was.
    virtual Result<usize> read(Bytes out) = 0;
    virtual Result<usize> write(ConstBytes bytes) = 0;

    // How long an INPUT that has `count` bytes waits for the next, before it ends short.
    virtual Milliseconds input_patience(usize /*count*/) const { return 0; }
    // For a device with a type-ahead buffer, which is one with some input patience.
    virtual bool peek(u8& /*next*/) { return false; }
    virtual void discard_input() {}
    virtual Result<bool> ready_for_output() { return true; }
    // Gets IOCTLs, if the attributes allow them, and the codes that are not listed in answer().
    virtual RequestStatus control(RequestHeader& /*request*/) {
        return DeviceError::unknown_command;
    }

    // Goes through the queue. Call it when input has come.
    void serve();

private:
    struct Line {
        RequestHeader* active = nullptr;
        usize count = 0;
        Milliseconds last_moved = 0;
    };

    void interrupt() final { serve(); }
    void withdraw(RequestHeader& request) final { finish(request, DeviceError::general_failure); }
    Error explain(DeviceError error) const final;

    bool advance(RequestHeader& request);
    bool advance_transfer(RequestHeader& request, Line& line);
    RequestStatus answer(RequestHeader& request);
    RequestStatus answer_init(InitRequest& request);
    RequestStatus failure(const Error& why, DeviceError otherwise);
    void end_waiting(const Line& line);
    void finish(RequestHeader& request, RequestStatus status);
    Line* line_of(const RequestHeader& request);

    Line input_, output_;
    Timer poll_{::call<&Driver::serve>, this};
    bool serving_ = false;
    bool news_ = false;
    Error why_;
    DeviceError explained_ = DeviceError::general_failure;
};

} // namespace character
