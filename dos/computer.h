// One real-mode PC: a monitor, and the state of the BIOS and the DOS that serve it.
//
// Each program typed at the shell gets a Computer of its own, and so does each installed driver.
// That is why none of them can harm another. layout.h has the map of its memory.
#pragma once

#include "dos/bios/bios.h"
#include "dos/devices/devices.h"
#include "dos/files/critical_error.h"
#include "dos/files/files.h"
#include "dos/monitor/monitor.h"
#include "dos/process/control_c.h"
#include "dos/process/processes.h"

namespace dos {

inline constexpr u8 dos_vector = 0x21;

class Computer final : public Monitor {
public:
    enum FarService : u8 { device_interrupt, after_control_c, after_critical_error };

    // Sets up the ROM, the vectors and the data areas.
    Result<void> power_on();

    // For a call that is not served. It ends the program, and names the call.
    Error unsupported(u8 interrupt);
    // True in a service that an interrupt handler has called while another service waits.
    bool is_reentered() const { return services_running_ > 1; }
    // While DOS waits for a key, INT 28h tells resident programs that they may call it.
    Result<void> announce_idle();

    Bios bios{*this};
    Devices devices{*this};
    Files files{*this};
    Processes processes;
    ControlC control_c{*this};
    CriticalError critical_error{*this};

private:
    Result<void> serve_interrupt(u8 number) override;
    Result<void> serve_dos();
    Result<void> dispatch(u8 number);
    Result<void> serve_far_call(u8 number) override;
    Result<u8> read_port(u16 port) override;
    Result<void> write_port(u16 port, u8 value) override;
    Result<void> on_tick() override;

    u8 services_running_ = 0;
};

} // namespace dos
