#include "drivers/device.h"

#include "drivers/request_trace.h"
#include "kernel/cpu.h"
#include "kernel/idle.h"
#include "kernel/task.h"
#include "kernel/trace.h"

namespace {

// Every pending request is on this chain and on its device's, oldest first.
Pointer32<RequestHeader> all_requests;
Pointer32<DeviceHeader> all_devices;

// The pointer in a chain that points at `wanted`; for null, the one at its end.
template <class T>
Pointer32<T>& link_to(const T* wanted, Pointer32<T>& head, Pointer32<T> T::*next) {
    Pointer32<T>* link = &head;
    for (T* item = head; item != wanted; item = *link) {
        CHECK(item != nullptr);
        link = &(item->*next);
    }
    return *link;
}

template <class T>
void append(T& item, Pointer32<T>& head, Pointer32<T> T::*next) {
    item.*next = nullptr; // DOS programs leave junk in the link bytes
    link_to<T>(nullptr, head, next) = &item;
}

template <class T>
void remove(T& item, Pointer32<T>& head, Pointer32<T> T::*next) {
    link_to(&item, head, next) = replace(item.*next, nullptr);
}

} // namespace

Device::Device(StringView device_name, u16 attribute_bits) : DeviceHeader{} {
    attributes = attribute_bits;
    rename(device_name);
    append<DeviceHeader>(*this, all_devices, &DeviceHeader::next);
}

Device::~Device() {
    CHECK(first_request() == nullptr);
    leave_chain();
}

void Device::leave_chain() {
    if (replace(in_chain_, false))
        remove<DeviceHeader>(*this, all_devices, &DeviceHeader::next);
}

void Device::strategy(RequestHeader& request) {
    const InterruptLock lock;
    if (trace::enabled && !is_console()) // or every word that is printed would be in the trace
        trace_strategy(*this, request);
    request.status = {};
    append(request, all_requests, &RequestHeader::next_in_system);
    append(request, requests_, &RequestHeader::next_for_device);
    counts_.queued++;
    interrupt();
}

void Device::complete(RequestHeader& request, RequestStatus status) {
    CHECK(!cpu::interrupts_enabled());
    remove(request, all_requests, &RequestHeader::next_in_system);
    remove(request, requests_, &RequestHeader::next_for_device);
    counts_.completed++;
    counts_.failed += status.failed() ? 1 : 0;
    request.status = status.with(RequestStatus::done_bit);
    if (trace::enabled && !is_console())
        trace::record(trace::Point::request_done, address_of(&request), address_of(this),
                      bytes_of(request));
    tasks::wake(&request);
}

Result<void> Device::wait(RequestHeader& request) {
    const InterruptLock lock;
    // No deadline here: the buffer is the driver's until DONE, and the driver has deadlines.
    while (!request.status.done()) {
        if (tasks::cancelled())
            cancel(request);
        if (!request.status.done()) {
            idle::interrupt_due_soon |= !is_console();
            tasks::sleep_on(&request);
        }
    }
    if (!request.status.failed())
        return {};
    return tasks::cancelled() ? tasks::cancelled_error : explain(request.status.error());
}

Result<void> Device::call(RequestHeader& request) {
    strategy(request);
    return wait(request);
}

void Device::cancel(RequestHeader& request) {
    const InterruptLock lock;
    if (!request.status.done())
        withdraw(request);
}

Device* Device::named(StringView wanted) {
    for (Device* device = first(); device != nullptr; device = device->next())
        if (device->has(is_character_device) && !wanted.empty() &&
            device->name().equals_ignoring_case(wanted))
            return device;
    return nullptr;
}

Device* Device::with_role(u16 attribute_bit) {
    Device* device = first();
    while (device != nullptr && !device->has(is_character_device | attribute_bit))
        device = device->next();
    return device;
}

void Device::rename(StringView device_name) {
    fill_bytes(bytes_of(DeviceHeader::name), ' ');
    copy_bytes(bytes_of(DeviceHeader::name), device_name.bytes());
}

void Device::take_precedence() {
    if (this == first() || !in_chain_)
        return;
    remove<DeviceHeader>(*this, all_devices, &DeviceHeader::next);
    DeviceHeader::next = replace(first()->DeviceHeader::next, static_cast<DeviceHeader*>(this));
}

RequestHeader* Device::first_request_in_system() {
    return all_requests;
}

Device* Device::first() {
    return static_cast<Device*>(static_cast<DeviceHeader*>(all_devices));
}

Device* Device::next() const {
    return static_cast<Device*>(static_cast<DeviceHeader*>(DeviceHeader::next));
}
