#include "kernel/irq.h"

#include "kernel/cpu.h"
#include "kernel/pic.h"
#include "kernel/trace.h"

Pic pc_pic(pc_ports);

namespace irq {

namespace {
Line lines[line_count];
}

void attach(u8 line, const char* name, Handler handler, void* context) {
    const InterruptLock lock;
    CHECK(line < line_count && lines[line].handler == nullptr);
    lines[line].name = name;
    lines[line].handler = handler;
    lines[line].context = context;
    // Ours are all ISA devices, but the BIOS may have set the line up for PCI.
    pc_pic.make_edge_triggered(line);
    pc_pic.unmask(line);
}

const Line& line(u8 number) {
    return Span(lines, line_count)[number];
}

void dispatch(u8 line) {
    Line& taken = lines[line];
    if (pc_pic.dismiss_if_spurious(line)) {
        taken.spurious++;
        return;
    }
    taken.count++;
    total++;
    trace::record(trace::Point::irq, line);
    if (taken.handler != nullptr)
        taken.handler(taken.context);
    pc_pic.end_of_interrupt(line);
    trace::record(trace::Point::eoi, line);
}

} // namespace irq
