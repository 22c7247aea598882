// Looking inside the running kernel.
#include "drivers/ide/controller.h"
#include "fs/sector_cache.h"
#include "kernel/cpu.h"
#include "kernel/heap.h"
#include "kernel/irq.h"
#include "kernel/log.h"
#include "kernel/memory.h"
#include "kernel/panic.h"
#include "kernel/pic.h"
#include "shell/command.h"

namespace shell {

namespace {

Result<void> show_irq(Context& context) {
    Writer& out = context.out;
    out.write("IRQ  handler          count  spurious\n");
    for (u8 number = 0; number < irq::line_count; number++) {
        const irq::Line& line = irq::line(number);
        if (line.name != nullptr || line.count + line.spurious > 0)
            print(out, "{:3}  {:12}{:10}{:10}\n", number, line.name != nullptr ? line.name : "-",
                  line.count, line.spurious);
    }
    out.write("\n8259s, read now   slave    master\n");
    const auto show = [&](StringView name, u16 bits) {
        print(out, "{:18}{:08b} {:08b}  {:04X}h\n", name, bits >> 8, bits & 0xFF, bits);
    };
    show("IMR (masked)", pc_pic.masked());
    show("IRR (requested)", pc_pic.requested());
    show("ISR (in service)", pc_pic.in_service());
    return {};
}

void print_request(Writer& out, RequestHeader& request) {
    print(out, "    {:08x}  {}", address_of(&request), name_of(request.command));
    if (request.command == RequestCode::read_long) {
        const cdrom::ReadLong& read = request.as<cdrom::ReadLong>();
        print(out, ", {} sectors from {}", read.count, read.start);
    }
    out.put('\n');
}

void print_queues(Writer& out) {
    out.write("device      queued completed    failed\n");
    for (const Device* device = Device::first(); device != nullptr; device = device->next()) {
        const Device::Counts counts = device->counts();
        const StringView name =
            device->has(DeviceHeader::is_character_device) ? device->name() : "(block)";
        print(out, "{:8}{:10}{:10}{:10}\n", name, counts.queued, counts.completed, counts.failed);
        for (RequestHeader* request = device->first_request(); request != nullptr;
             request = request->next_for_device)
            print_request(out, *request);
    }
    u32 pending = 0;
    for (const RequestHeader* request = Device::first_request_in_system(); request != nullptr;
         request = request->next_in_system)
        pending++;
    print(out, "{} pending on the global chain\n\n", pending);
}

void print_channels(Writer& out) {
    out.write("channel     commands    resets  stray IRQs  state\n");
    const ide::Channel* last = nullptr;
    for (const ide::Bay& bay : ide::bays()) {
        if (bay.identity.kind == ide::Identity::Kind::nothing ||
            replace(last, bay.channel) == bay.channel)
            continue;
        const ide::Channel::Counts counts = bay.channel->counts();
        print(out, "{:10}{:10}{:10}{:12}  {}\n", bay.channel->registers().address().name,
              counts.commands, counts.resets, counts.stray_interrupts,
              name_of(bay.channel->state()));
    }
}

Result<void> show_queue(Context& context) {
    // Printing is slow, so the picture is taken first, all at one moment.
    Text<8 * KiB> picture;
    {
        const InterruptLock lock;
        print_queues(picture);
        print_channels(picture);
    }
    context.out.write(picture);
    return {};
}

Result<void> show_memory(Context& context) {
    Writer& out = context.out;
    for (const BootInfo::Region& region : boot_info.memory_map())
        print(out, "{:09x}-{:09x}  {}\n", region.start, region.start + region.length - 1,
              region.usable ? "usable" : "reserved");
    constexpr usize kib_per_page = memory::page_size / KiB;
    const memory::Usage pages = memory::usage();
    const heap::Usage heap = heap::usage();
    const fs::SectorCache& cache = fs::sector_cache;
    print(out, "\ntotal  {:8} KiB\n", pages.total_pages * kib_per_page);
    print(out, "kernel {:8} KiB, with the first megabyte\n", pages.kernel_pages * kib_per_page);
    print(out, "heap   {:8} KiB in {} blocks, with the cache\n", heap.bytes / KiB, heap.blocks);
    print(out, "cache  {:8} KiB, {} hits, {} misses\n", cache.size() / KiB, cache.counts.hits,
          cache.counts.misses);
    print(out, "free   {:8} KiB\n", pages.free_pages * kib_per_page);
    return {};
}

Result<void> show_log(Context& context) {
    kernel_log::replay(context.out);
    return {};
}

// NOLINTNEXTLINE(misc-no-recursion): that is its job
[[gnu::noinline]] u32 recurse(const volatile u32* previous) {
    const volatile u32 depth = *previous + 1;
    return depth == 0 ? 0 : recurse(&depth) + depth;
}

Result<void> crash(Context& context) {
    const StringView how = context.arguments[0];
    volatile u32 zero = 0;
    if (how == "null")
        zero = *static_cast<volatile u32*>(pointer_at(zero));
    else if (how == "stack")
        zero = recurse(&zero);
    else if (how == "divide")
        zero = how.size() / zero; // NOLINT(clang-analyzer-core.DivideZero)
    else if (how == "panic")
        panic("asked for at the shell");
    return context.fail(how, {Errc::invalid_argument, "the ways are null, stack, divide, panic"});
}

constexpr Command commands[] = {
    {"irq", "", "count interrupts and read the 8259s", show_irq},
    {"queue", "", "show the request chains and channels", show_queue},
    {"mem", "", "show the memory map and its use", show_memory},
    {"log", "", "show the kernel's messages", show_log},
    {"crash", "null|stack|divide|panic", "stop the kernel, to see a panic", crash, 1, 1},
};
const Family family{"Inside the kernel", commands};

} // namespace

} // namespace shell
