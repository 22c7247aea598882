// The ceiling: a Multiboot program that only drives the secondary slave, with no file system.
// It takes `mode E: pio`, `read SECTOR COUNT` and `crc32 SECTOR COUNT` on COM1.
#include "crc32.h"

enum { COM1 = 0x3F8, LINE_STATUS = COM1 + 5, RECEIVED = 0x01, CAN_SEND = 0x20 };
enum { DATA = 0x170, FEATURES, LIMIT_LOW = 0x174, LIMIT_HIGH, SELECT, COMMAND, STATUS = COMMAND };
enum { CONTROL = 0x376, SLAVE = 0xB0, PACKET = 0xA0, READ_10 = 0x28 };
enum { BUSY = 0x80, WANTS_DATA = 0x08, FAILED = 0x01 };
enum { PCI_ADDRESS = 0xCF8, PCI_DATA = 0xCFC, PCI_COMMAND = 4, PCI_BAR4 = 0x20, IO_AND_MASTER = 5 };
enum { DMA_STATUS = 2, DMA_TABLE = 4, SECONDARY = 8, TO_MEMORY = 8, START = 1, DMA_ENDED = 6 };
enum { MASTER_PIC = 0x20, SLAVE_PIC = 0xA0, END_OF_INTERRUPT = 0x20, IRQ15_VECTOR = 0x77 };
enum { SECTOR = 2048, PER_COMMAND = 2048, REGION = 0x10000, PIO_BLOCK = 31 * SECTOR };
#define IDE_FUNCTION 0x80000900u // 00:01.1
#define LAST_REGION 0x80000000u

static uint8_t buffer[PER_COMMAND * SECTOR] __attribute__((aligned(REGION)));
static struct {
    uint32_t address, size;
} regions[sizeof buffer / REGION] __attribute__((aligned(512)));
static uint16_t bus_master;
static int use_dma = 1;
static volatile int interrupted;

// The Multiboot header; then a stack, and a code segment for interrupts to return to.
__asm__(".pushsection .multiboot, \"a\"; .long 0x1BADB002, 0, -0x1BADB002; .popsection\n"
        ".pushsection .data; gdt: .quad 0, 0x00CF9A000000FFFF; gdtr: .word 15; .long gdt\n"
        ".popsection; .lcomm stack, 16384\n"
        ".globl _start; _start: mov $stack + 16384, %esp; lgdt gdtr; ljmp $8, $serve");

static void out8(uint16_t port, uint8_t value) {
    __asm__ volatile("outb %0, %1" : : "a"(value), "d"(port) : "memory");
}

static void out32(uint16_t port, uint32_t value) {
    __asm__ volatile("outl %0, %1" : : "a"(value), "d"(port) : "memory");
}

static uint8_t in8(uint16_t port) {
    uint8_t value;
    __asm__ volatile("inb %1, %0" : "=a"(value) : "d"(port) : "memory");
    return value;
}

static void in32s(uint16_t port, void* to, uint32_t count) {
    __asm__ volatile("rep insl" : "+D"(to), "+c"(count) : "d"(port) : "memory");
}

static void print(const char* text) {
    for (; *text; text++) {
        while (!(in8(LINE_STATUS) & CAN_SEND)) {
        }
        out8(COM1, *text);
    }
}

static void print_number(uint32_t value, uint32_t base, int width) {
    char digits[11] = {0}, *first = digits + 10;
    for (; value || width > 0; value /= base, width--)
        *--first = "0123456789abcdef"[value % base];
    print(first);
}

__attribute__((interrupt)) static void acknowledge(__attribute__((unused)) void* frame) {
    interrupted = 1;
    out8(SLAVE_PIC, END_OF_INTERRUPT);
    out8(MASTER_PIC, END_OF_INTERRUPT);
}

static void set_up(void) {
    static uint64_t idt[IRQ15_VECTOR + 1];
    const uint64_t handler = (uint32_t)acknowledge, interrupt_gate = 0x8E0000080000;
    idt[IRQ15_VECTOR] = (handler >> 16 << 48) | interrupt_gate | (handler & 0xFFFF);
    const uint64_t idtr = (uint64_t)(uint32_t)idt << 16 | (sizeof idt - 1);
    __asm__ volatile("lidt %0" : : "m"(idtr) : "memory");
    out8(MASTER_PIC + 1, (uint8_t) ~(1 << 2)); // the cascade and IRQ 15 alone
    out8(SLAVE_PIC + 1, (uint8_t) ~(1 << 7));

    uint32_t bar = 0;
    out32(PCI_ADDRESS, IDE_FUNCTION | PCI_BAR4);
    in32s(PCI_DATA, &bar, 1);
    bus_master = (bar & ~3u) + SECONDARY;
    out32(PCI_ADDRESS, IDE_FUNCTION | PCI_COMMAND);
    out8(PCI_DATA, IO_AND_MASTER);
    out8(SELECT, SLAVE);
    out8(CONTROL, 0);
}

static uint8_t settled_status(void) {
    uint8_t status;
    while ((status = in8(STATUS)) & BUSY) {
    }
    return status;
}

static void send_read(uint32_t sector, uint32_t count) {
    const uint8_t packet[12] = {READ_10, 0, sector >> 24, sector >> 16, sector >> 8,
                                sector,  0, count >> 8,   count};
    out8(FEATURES, use_dma);
    out8(LIMIT_LOW, PIO_BLOCK & 0xFF);
    out8(LIMIT_HIGH, PIO_BLOCK >> 8);
    out8(COMMAND, PACKET);
    settled_status();
    const void* from = packet;
    uint32_t words = sizeof packet / 2;
    __asm__ volatile("rep outsw" : "+S"(from), "+c"(words) : "d"(DATA) : "memory");
}

static void read_by_dma(uint32_t sector, uint32_t count) {
    for (uint32_t index = 0, left = count * SECTOR; left; index++) {
        const uint32_t size = left < REGION ? left : REGION;
        left -= size;
        regions[index].address = (uint32_t)buffer + index * REGION;
        regions[index].size = size % REGION | (left ? 0 : LAST_REGION);
    }
    out32(bus_master + DMA_TABLE, (uint32_t)regions);
    out8(bus_master + DMA_STATUS, DMA_ENDED);
    send_read(sector, count);
    out8(bus_master, TO_MEMORY | START);
    // Halting makes the emulator slow to wake, and polling a port competes with its I/O thread.
    while (!(in8(bus_master + DMA_STATUS) & DMA_ENDED)) {
        interrupted = 0;
        __asm__ volatile("sti" : : : "memory");
        while (!interrupted) {
        }
        __asm__ volatile("cli" : : : "memory");
    }
    out8(bus_master, 0);
}

static void read_by_pio(uint32_t sector, uint32_t count) {
    send_read(sector, count);
    for (uint8_t* to = buffer; settled_status() & WANTS_DATA;) {
        const uint32_t size = in8(LIMIT_LOW) | in8(LIMIT_HIGH) << 8;
        in32s(DATA, to, size / 4);
        to += size;
    }
}

static void read_run(uint32_t sector, uint32_t count, int with_crc) {
    uint32_t crc = 0, done = 0;
    while (done < count) {
        const uint32_t now = count - done < PER_COMMAND ? count - done : PER_COMMAND;
        (use_dma ? read_by_dma : read_by_pio)(sector + done, now);
        if (settled_status() & FAILED) {
            print("error: the drive refused a read\n");
            return;
        }
        if (with_crc)
            crc = crc32(crc, buffer, now * SECTOR);
        done += now;
    }
    if (with_crc) {
        print_number(crc, 16, 8);
    } else {
        print("1 files, ");
        print_number(done * SECTOR, 10, 1);
        print(" bytes");
    }
    print("\n");
}

static char receive(void) {
    while (!(in8(LINE_STATUS) & RECEIVED)) {
    }
    return in8(COM1);
}

void serve(void) {
    set_up();
    for (;;) {
        print("\nE:\\> ");
        const char verb = receive();
        uint32_t words[3] = {0}, word = 0;
        for (char next; (next = receive()) != '\r';) {
            if (next == ' ' && word < 2)
                word++;
            else
                words[word] = words[word] * 10 + next - '0';
        }
        print("\n");
        if (verb == 'm')
            use_dma = 0;
        else
            read_run(words[1], words[2], verb == 'c');
    }
}
