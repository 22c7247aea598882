// The real queue, CD driver and IDE code, wired to the model as the kernel wires them to a PC.
#pragma once

#include "drivers/cdrom/driver.h"
#include "drivers/ide/atapi.h"
#include "tests/host/support/atapi_model.h"
#include "tests/host/support/host_kernel.h"

#include <gtest/gtest.h>

using model::Fault;
using model::millisecond;
using model::second;

// A request's status, which a failed test shows in hexadecimal and in words.
enum StatusWord : u16 {};
constexpr StatusWord operator|(StatusWord status, int bits) {
    return static_cast<StatusWord>(u16{status} | bits);
}
std::ostream& operator<<(std::ostream& out, StatusWord status);

// A READ LONG request, with guard bytes round its buffer.
class Read : Pinned {
public:
    Read(u32 start, u16 count, usize misalignment = 0);

    bool done() const { return request.header.status.done(); }
    StatusWord status() const { return StatusWord{u16{request.header.status.word}}; }
    u16 count() const { return request.count; }
    // The guards are whole, and the count is true: all that was asked for, unless it failed.
    testing::AssertionResult is_true_to(const model::Disc& disc) const;

    cdrom::ReadLong request;

private:
    u16 asked_;
    usize front_guard_;
    usize size_;
    std::unique_ptr<u8[]> memory_;
};

// One CD drive: the model, and the code under test that drives it.
struct Cd {
    model::CdDrive* drive = nullptr;
    std::unique_ptr<ide::AtapiDrive> atapi;
    Ref<cdrom::Driver> driver;

    model::Disc& disc() const { return *drive->unit.disc; }
};

struct Cable {
    model::Channel* model = nullptr;
    std::unique_ptr<ide::Channel> channel;
    ide::Identity found[2];
    Cd cds[2];
};

class Rig : public testing::Test {
protected:
    static constexpr StatusWord done{0x0100};
    static constexpr StatusWord failed{0x8100}; // plus the DOS error code
    static constexpr u32 disc_sectors = 200;

    Rig();
    ~Rig() override;

    // Channels 0 and 1 have a bus master. The drive gets a disc unlike any other.
    Cd& plug_cd(int channel = 0, int position = 0);
    // Probes, and starts a driver for each CD drive that is found.
    void boot();
    // Boots, and has every driver learn its disc, so that the next packet is the test's own.
    void boot_and_settle(bool dma = true);

    void finish(const Read& read);
    // Runs a request to its end, checks it against the disc and returns its status word.
    StatusWord run(Cd& cd, Read& read);
    StatusWord run(Cd& cd, u32 start, u16 count);
    static std::string news();

    model::Machine machine;
    Cable cables[4];
};
