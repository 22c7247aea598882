#include "drivers/character/driver.h"

namespace character {

Result<void> Driver::initialize(StringView arguments) {
    if (!arguments.empty())
        return Error{Errc::invalid_argument, "this driver takes no arguments"};
    return {};
}

// A driver may let interrupts in while it writes, so a second call only leaves a note.
void Driver::serve() {
    news_ = true;
    if (replace(serving_, true))
        return;
    while (replace(news_, false)) {
        RequestHeader* request = first_request();
        while (request != nullptr)
            request = advance(*request) ? first_request() : request->next_for_device.get();
    }
    serving_ = false;
}

// True if the request has left the queue.
bool Driver::advance(RequestHeader& request) {
    if (request.length < sizeof request)
        finish(request, DeviceError::bad_length);
    else if (Line* line = line_of(request))
        return advance_transfer(request, *line);
    else
        finish(request, answer(request));
    return true;
}

bool Driver::advance_transfer(RequestHeader& request, Line& line) {
    const auto end_with = [&](RequestStatus status) {
        finish(request, status);
        return true;
    };
    const bool until_busy = request.command == RequestCode::output_until_busy;
    if (line.active == nullptr)
        line = {&request, 0, timers::now()};
    if (line.active != &request)
        return until_busy && end_with(success);

    const Bytes whole(request.as<Transfer>().buffer, request.as<Transfer>().count);
    if (whole.empty() || whole.data() == nullptr)
        return end_with(whole.empty() ? success : DeviceError::general_failure);
    const bool reading = &line == &input_;
    const Bytes rest = whole.subspan(line.count);
    Result<usize> count = reading ? read(rest) : write(rest);
    if (!count)
        return end_with(
            failure(count.error(), reading ? DeviceError::read_fault : DeviceError::write_fault));
    line.count += *count;
    if (*count > 0)
        line.last_moved = timers::now();
    if (line.count == whole.size() || until_busy)
        return end_with(success);

    const Milliseconds patience = reading ? input_patience(line.count) : output_patience;
    if (timers::now() - line.last_moved >= patience)
        return end_with(reading ? success
                                : failure({Errc::not_ready, "the device took nothing for {} s",
                                           output_patience / 1000},
                                          DeviceError::not_ready));
    if (patience != tasks::no_deadline)
        poll_.start(0);
    return false;
}

RequestStatus Driver::answer(RequestHeader& request) {
    using enum RequestCode;
    u8 next = 0;
    switch (request.command) {
    case init:
        return answer_init(request.as<InitRequest>());
    case media_check: // MS-DOS 2.0: "NOP for character"
    case build_bpb:
    case open:
    case close:
        return success;
    case peek_input:
        return peek(request.as<Peek>().byte) ? success : busy;
    case input_status: // with no buffer it is never busy, or DOS would wait for one to fill
        return input_patience(0) == 0 || peek(next) ? success : busy;
    case input_flush:
        end_waiting(input_);
        discard_input();
        return success;
    case output_status: {
        Result<bool> ready = ready_for_output();
        if (!ready)
            return failure(ready.error(), DeviceError::general_failure);
        return *ready && output_.active == nullptr ? success : busy;
    }
    case output_flush:
        end_waiting(output_);
        return success;
    case ioctl_input:
    case ioctl_output:
        if (has(::DeviceHeader::takes_ioctl))
            return control(request);
        request.as<Transfer>().count = 0;
        return DeviceError::unknown_command;
    default:
        return control(request);
    }
}

RequestStatus Driver::answer_init(InitRequest& request) {
    const Result<void> result = initialize(arguments_of(request));
    request.units = 0;
    request.break_address = reinterpret_cast<u8*>(this + 1);
    request.arguments = nullptr;
    return result ? success : failure(result.error(), DeviceError::general_failure);
}

RequestStatus Driver::failure(const Error& why, DeviceError otherwise) {
    why_ = why;
    explained_ = why.code == Errc::not_ready   ? DeviceError::not_ready
                 : why.code == Errc::disk_full ? DeviceError::out_of_paper
                                               : otherwise;
    return explained_;
}

Error Driver::explain(DeviceError error) const {
    return why_.code != Errc::none && error == explained_ ? why_ : to_error(error);
}

// A flush terminates the pending requests of its direction.
void Driver::end_waiting(const Line& line) {
    for (RequestHeader* request = first_request(); request != nullptr;) {
        RequestHeader& each = *replace(request, request->next_for_device.get());
        if (line_of(each) == &line)
            finish(each, DeviceError::general_failure);
    }
}

void Driver::finish(RequestHeader& request, RequestStatus status) {
    if (Line* line = line_of(request); line != nullptr && request.length >= sizeof request) {
        const bool began = line->active == &request;
        request.as<Transfer>().count = began ? replace(*line, Line{}).count : 0;
        if (began && !serving_)
            poll_.start(0); // it was withdrawn, and another may stand behind it
    }
    complete(request, status);
}

Driver::Line* Driver::line_of(const RequestHeader& request) {
    switch (request.command) {
    case RequestCode::input:
        return &input_;
    case RequestCode::output:
    case RequestCode::output_verify: // what has been sent cannot be read back
    case RequestCode::output_until_busy:
        return &output_;
    default:
        return nullptr;
    }
}

} // namespace character
