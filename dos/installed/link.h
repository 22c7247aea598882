// What joins one header of a real-mode driver to the kernel Device that stands for it: it turns a
// request from the queue into calls of the driver, and believes no more of the answers than it can
// check.
#pragma once

#include "dos/installed/console_text.h"
#include "dos/installed/host.h"
#include "drivers/block/requests.h"

namespace dos {

class Link {
public:
    virtual Device& device() = 0;
    // These two are called with interrupts off.
    virtual void finish(RequestHeader& request, RequestStatus status) = 0;
    void fail(RequestHeader& request);

    // An Error is Ctrl-C, or a reason to drop the driver. The request may be gone by then.
    Result<RequestStatus> serve(RequestHeader& request);
    Host::Wait wait_for(const RequestHeader& request);

    // Takes a block driver's answer to INIT. `table` holds an offset for each unit.
    Result<void> take_bpbs(FarPointer table, u8 units);

protected:
    Link(Host& host, FarPointer header, u8 subunit)
        : host_(&host), header_(header), subunit_(subunit) {}
    ~Link() = default;

    Ref<Host> host_;
    u32 disc_changes_ = 0;

private:
    Memory& memory() { return host_->pc().memory; }
    Result<RequestStatus> call(AnyRequest& packet);
    RequestStatus answer_init(InitRequest& request);
    Result<RequestStatus> exchange(RequestHeader& request, const Shape& shape);
    Result<RequestStatus> exchange_control_block(IoctlRequest& request, AnyRequest& packet);
    RequestStatus take_new_bpb(u8 unit, AnyRequest& packet);
    Result<RequestStatus> transfer(RequestHeader& request, const Shape& shape);
    void aim(AnyRequest& piece, u32 done);
    Result<RequestStatus> serve_console(RequestHeader& request);
    Result<RequestStatus> serve_as_it_is(RequestHeader& request);

    FarPointer header_;
    u8 subunit_; // of a CD driver, each of which is a Device
    Vector<Bpb> bpbs_;
    Vector<block::BpbPointer> bpb_table_;
    ConsoleKeys keys_;
};

// Makes a Device, which is not yet installed. A CD driver needs one for each subunit.
Result<Link*> make_link(Host& host, FarPointer header, DeviceKind kind, u8 subunit = 0);

} // namespace dos
