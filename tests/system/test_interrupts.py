"""Seen from outside the guest: interrupts drive the reads, and channels work at the same time."""
import random
import time
import zlib

import pytest

from harness import BUILD, DISC_POSITION, EMULATORS, Drive, Position, eventually, master
from launcher.pc import CHANNELS
from launcher.qemu import drive_id

DATA = random.Random(1).randbytes(2 << 20)
CRC = f"{zlib.crc32(DATA):08x}"

PRIMARY, SECONDARY = CHANNELS[:2]
SLAVE_PIC_MASK = 0xA1
BUSY_OR_WANTS_DATA = 0x88
LARGEST_PIO_BLOCK = 0xFFFE


@pytest.fixture(scope="module")
def disc(tmp_path_factory):
    return master(tmp_path_factory.mktemp("disc") / "disc.iso", {"DATA.BIN": DATA})


def interrupts_for_a_read(machine):
    before = machine.monitor.irq_count(SECONDARY.irq)
    assert machine.run("crc32 E:/DATA.BIN").startswith(CRC)
    return machine.monitor.irq_count(SECONDARY.irq) - before


def test_pio_interrupts_for_each_block_and_the_default_dma_far_less(boot, disc):
    by_default, by_pio = boot(disc), boot(disc)
    by_pio.run("mode E: pio")
    for machine in by_default, by_pio:
        machine.run("ls E:")
    blocks = len(DATA) // LARGEST_PIO_BLOCK
    assert 0 < interrupts_for_a_read(by_default) < blocks < interrupts_for_a_read(by_pio)


@pytest.mark.parametrize("mode", ["dma", "pio"])
def test_a_read_cannot_finish_while_its_interrupt_is_masked(boot, disc, mode):
    """A driver that polled would raise the same counters, but would not mind the mask."""
    machine = boot(disc)
    machine.run(f"mode E: {mode}")
    machine.run("ls E:")
    monitor = machine.monitor
    mask, before = monitor.read_port(SLAVE_PIC_MASK), monitor.irq_count(SECONDARY.irq)

    monitor.write_port(SLAVE_PIC_MASK, mask | 1 << SECONDARY.irq - 8)
    machine.send("crc32 E:/DATA.BIN\r")
    eventually(lambda: monitor.irq_count(SECONDARY.irq) > before)
    time.sleep(0.3)
    assert monitor.irq_count(SECONDARY.irq) == before + 1
    assert CRC not in monitor.screen_text()

    monitor.write_port(SLAVE_PIC_MASK, mask)
    assert CRC in machine.wait_for_prompt()


def test_one_channel_works_while_the_other_is_stalled(boot, disc):
    stalled = Position(0, 0)
    machine = boot(disc, drives={stalled: Drive(disc, blkdebug=True)})
    slow, quick = machine.letter(stalled), machine.letter(DISC_POSITION)
    monitor = machine.monitor
    machine.run(f"ls {slow}")

    def primary_is_busy():
        return monitor.read_port(PRIMARY.control_port) & BUSY_OR_WANTS_DATA

    monitor.human(f'qemu-io {drive_id(stalled)} "break read_aio stall"')
    machine.run(f"crc32 {slow}/DATA.BIN &")
    eventually(primary_is_busy)
    interrupts = monitor.irq_count(PRIMARY.irq)

    assert machine.run(f"crc32 {quick}/DATA.BIN").startswith(CRC)
    assert "READ LONG" in machine.run("queue")
    assert primary_is_busy() and monitor.irq_count(PRIMARY.irq) == interrupts

    monitor.human(f'qemu-io {drive_id(stalled)} "resume stall"')
    assert f"{CRC}  {slow}/DATA.BIN" in machine.run("wait")


@pytest.mark.parametrize("emulator", EMULATORS)
def test_jobs_that_share_a_channel_by_dma_and_by_pio_each_get_their_own_data(boot, disc, emulator):
    machine = boot(disc, emulator=emulator, memory_mib=16)
    machine.run("mode D: pio")
    kernel_crc = f"{zlib.crc32((BUILD / 'pitland.bin').read_bytes()):08x}"
    jobs = ["crc32 E:/DATA.BIN &", "crc32 D:/boot/pitland.bin &"] * 2
    output = "".join(machine.run(command) for command in [*jobs, "wait"])
    assert (output.count(CRC), output.count(kernel_crc)) == (2, 2)
