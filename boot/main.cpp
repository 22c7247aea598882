// Brings the floors up in order, from the CPU's tables to the shell.
#include "boot/multiboot.h"
#include "drivers/cdrom/driver.h"
#include "drivers/character/standard.h"
#include "drivers/console/console.h"
#include "drivers/ide/controller.h"
#include "drivers/sound/ac97.h"
#include "fs/cd_drive.h"
#include "fs/install.h"
#include "kernel/gdt.h"
#include "kernel/idt.h"
#include "kernel/log.h"
#include "kernel/memory.h"
#include "kernel/paging.h"
#include "kernel/panic.h"
#include "kernel/pic.h"
#include "kernel/pit.h"
#include "shell/shell.h"

using Constructor = void (*)();
extern "C" const Constructor constructors_start[], constructors_end[];

namespace {

using fs::first_cd_letter;

// The secondary master, where emulators and most PCs have the drive that they boot from.
constexpr usize usual_boot_bay = 2;

// A quarter of a small machine, and half of a larger one.
usize cache_size(usize free_memory) {
    constexpr usize most = 64 * MiB;
    return min(free_memory / (free_memory < most ? 4 : 2), most);
}

Result<void> add_cd_drive(ide::AtapiDrive& transport, char letter) {
    Text<8> name;
    print(name, "MSCD{:03}", letter - first_cd_letter + 1);
    const auto driver = TRY(make_ref<cdrom::Driver>(name, transport));
    TRY(fs::assign_letter(letter, TRY(make_ref<fs::CdDrive>(driver))));
    Text<100> description;
    transport.describe(description);
    kernel_log::note("{}: {}", letter, description);
    return {};
}

Result<void> start_drives() {
    const usize free_memory = memory::usage().free_pages * memory::page_size;
    TRY(fs::sector_cache.initialize(cache_size(free_memory)));
    TRY(ide::initialize());
    char letter = first_cd_letter;
    for (ide::Bay& bay : ide::bays())
        if (bay.cd)
            TRY(add_cd_drive(*bay.cd, letter++));
    if (letter == first_cd_letter)
        kernel_log::note("No CD drive: {}.", ide::why_no_cd_drive());
    for (ide::Bay& bay : ide::bays())
        if (const Result<void> added = bay.disk ? fs::install(bay.disk, "") : Result<void>();
            !added)
            kernel_log::note("error: {}: {}", bay.identity.model, added.error());
    return {};
}

char likeliest_boot_drive() {
    char letter = first_cd_letter;
    for (const ide::Bay& bay : ide::bays().first(usual_boot_bay))
        letter += bay.cd ? 1 : 0;
    return letter;
}

void first_task(void* /*unused*/) {
    kernel_log::note("Pitland, started by {}, with {} MiB of memory", boot_info.loader_name,
                     divide_up<usize>(memory::usage().total_pages, MiB / memory::page_size));
    CHECK(character::start_standard_devices(pc_ports));
    if (const Result<void> started = start_drives(); !started)
        kernel_log::note("error: starting the drives: {}", started.error());
    sound::initialize();
    shell::run(likeliest_boot_drive());
}

} // namespace

extern "C" [[noreturn]] void kernel_main(u32 magic, u32 multiboot_block) {
    for (const Constructor* each = constructors_start; each != constructors_end; each++)
        (*each)();
    console::initialize_output();
    set_panic_output(console::output());
    read_multiboot(magic, multiboot_block, boot_info);

    gdt::initialize();
    idt::initialize();
    memory::initialize(boot_info);
    paging::initialize();
    pc_pic.initialize();
    pit::initialize();
    console::initialize_input();

    CHECK(tasks::spawn("shell", first_task, nullptr));
    tasks::run();
}
