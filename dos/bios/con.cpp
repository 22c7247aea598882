#include "dos/bios/con.h"

#include "drivers/character/standard.h"
#include "drivers/console/console.h"
#include "kernel/cpu.h"
#include "kernel/lib/utf8.h"

namespace dos::bios {

namespace {

// Null if the built-in console is the one to use.
Ref<Device> installed_console(bool for_driver, u16 role) {
    const Ref<Device> device = character::current_console(role);
    return for_driver || device.get() == &character::builtin_console() ? Ref<Device>() : device;
}

bool peek_at(Device& device, u8& next) {
    character::Peek request;
    if (!device.call(request.header) || request.header.status.busy())
        return false;
    next = request.byte;
    return true;
}

} // namespace

void Con::print_character(u32 code_point) {
    utf8::encode(serves_a_job() ? *job_output_ : *this, code_point);
}

void Con::write(StringView text) {
    if (serves_a_job())
        return;
    if (output_.size() + text.size() > output_.capacity)
        flush();
    output_.write(text);
}

void Con::flush() {
    if (!output_.empty()) {
        Ref<Device> device = installed_console(for_driver_, DeviceHeader::is_standard_output);
        if (!character::write_all(device ? *device : character::builtin_console(),
                                  output_.view().bytes()))
            console::output().write(output_);
        output_.clear();
    }
    writes_seen_ = console::write_count();
}

bool Con::others_have_written() const {
    return !serves_a_job() && writes_seen_ != console::write_count();
}

Con::Input Con::peek() {
    if (serves_a_job())
        return {};
    Input input = read_ahead_;
    if (const Ref<Device> device =
            installed_console(for_driver_, DeviceHeader::is_standard_input)) {
        if (u8 next = 0; peek_at(*device, next))
            input.put(static_cast<char>(next));
        return input;
    }
    u8 bytes[Input::capacity];
    const InterruptLock lock;
    input.write(StringView(Bytes(bytes).first(console::peek_input(bytes))));
    return input;
}

void Con::look_further() {
    const Ref<Device> device = installed_console(for_driver_, DeviceHeader::is_standard_input);
    u8 next = 0;
    if (device && peek_at(*device, next) &&
        character::transfer(*device, RequestCode::input, bytes_of(next)))
        read_ahead_.put(static_cast<char>(next));
}

void Con::take(usize count) {
    if (count == 0)
        return;
    const usize already_read = min(count, read_ahead_.size());
    read_ahead_.assign(read_ahead_.view().substr(already_read));
    u8 bytes[Input::capacity];
    const Bytes rest = Bytes(bytes).first(count - already_read);
    if (const Ref<Device> device =
            installed_console(for_driver_, DeviceHeader::is_standard_input)) {
        if (!rest.empty()) // after a failure the driver is dropped, and its input with it
            (void)character::transfer(*device, RequestCode::input, rest);
        return;
    }
    const InterruptLock lock;
    console::take_input(rest);
}

} // namespace dos::bios
