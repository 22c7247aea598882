"""Bad sectors, stalls, swaps and ejects, made by QEMU itself."""
import random
import re
import zlib

import pytest

from harness import DISC_POSITION, Drive, eventually, master
from launcher.qemu import drive_id

SECTOR = 2048
DEVICE = str(DISC_POSITION)
MODES = ["dma", "pio"]


def noise(seed, size):
    return random.Random(seed).randbytes(size)


def crc(data):
    return f"{zlib.crc32(data):08x}"


def swap(machine, image):
    machine.monitor.qmp("blockdev-change-medium", id=DEVICE, filename=str(image), format="raw")


def throttle(machine, bytes_per_second):
    machine.monitor.qmp("block_set_io_throttle", id=DEVICE, bps=bytes_per_second, bps_rd=0,
                        bps_wr=0, iops=0, iops_rd=0, iops_wr=0)


def stall_next_read(machine):
    machine.monitor.human(f'qemu-io {drive_id(DISC_POSITION)} "break read_aio stall"')


def reads_pending(machine):
    return "READ LONG" in machine.run("queue")


def resets(machine):
    return int(re.search(r"secondary +\d+ +(\d+)", machine.run("queue"))[1])


@pytest.fixture(scope="module")
def twins(tmp_path_factory):
    """Two discs that differ in nothing but the bytes of their files."""
    folder = tmp_path_factory.mktemp("twins")
    files = [{"small": noise(n, 5000), "big": noise(n + 2, 12 << 20)} for n in (0, 1)]
    first = master(folder / "first.iso", files[0], "-R")
    image = first.read_bytes()
    for name in files[0]:
        image = image.replace(files[0][name], files[1][name])
    (folder / "second.iso").write_bytes(image)
    return [(first, files[0]), (folder / "second.iso", files[1])]


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("victim, offset", [("small20", SECTOR), ("big", 333 * SECTOR)])
def test_a_bad_sector_costs_only_its_file(boot, tmp_path, mode, victim, offset):
    files = {f"small{n:02}": noise(n, 5000) for n in range(40)} | {"big": noise(99, 2 << 20)}
    image = master(tmp_path / "disc.iso", files, "-R")
    bad = (image.read_bytes().index(files[victim]) + offset) // SECTOR
    machine = boot(drives={DISC_POSITION: Drive(image, blkdebug=True, bad_sectors=(bad,))})
    machine.run(f"mode E: {mode}")
    error, *listed = machine.manifest("E:")
    assert re.fullmatch(f"error: .*{victim}: read fault: .* sector {bad}", error)
    assert listed == sorted(f"f {len(data)} {crc(data)} /{name}"
                            for name, data in files.items() if name != victim)


@pytest.mark.parametrize("mode", MODES)
def test_a_stalled_read_is_reset_and_retried(boot, twins, mode):
    image, files = twins[0]
    machine = boot(drives={DISC_POSITION: Drive(image, blkdebug=True)})
    machine.run("crc32 E:/small")
    machine.run(f"mode E: {mode}")
    stall_next_read(machine)
    assert machine.run("crc32 E:/big", timeout=30).startswith(crc(files["big"]))
    assert resets(machine) == 1
    assert machine.run("mode E:").endswith(f"{mode.upper()}\n")
    assert not machine.run("manifest D:/boot").startswith("error")


def test_ctrl_c_ends_a_stalled_read(boot, twins):
    image, files = twins[0]
    machine = boot(drives={DISC_POSITION: Drive(image, blkdebug=True)})
    machine.run("crc32 E:/small")
    stall_next_read(machine)
    machine.send("crc32 E:/big\r")
    eventually(lambda: machine.monitor.read_port(0x376) & 0x80)
    machine.send("\x03")
    assert "cancelled" in machine.wait_for_prompt()
    assert machine.run("crc32 E:/big").startswith(crc(files["big"]))


def test_the_first_command_after_a_swap_sees_the_new_disc(boot, twins):
    machine = boot(twins[0][0])
    machine.run("E:")
    for turn in range(4):
        assert machine.run("crc32 small").startswith(crc(twins[turn % 2][1]["small"]))
        swap(machine, twins[(turn + 1) % 2][0])


def test_a_swap_is_seen_although_a_reset_for_the_other_drive_wipes_out_its_notice(boot, twins):
    (first, _), (second, files) = twins
    beside = DISC_POSITION._replace(unit=0)
    machine = boot(first, boot=beside._replace(channel=0),
                   drives={beside: Drive(first, blkdebug=True)})
    machine.run("crc32 E:/small F:/small")
    machine.monitor.human(f'qemu-io {drive_id(beside)} "break read_aio stall"')
    machine.run("read E:/big &")
    eventually(lambda: reads_pending(machine))
    swap(machine, second)
    machine.run("kill 1")
    machine.run("wait")
    assert resets(machine) == 1
    assert machine.run("crc32 F:/small").startswith(crc(files["small"]))


@pytest.mark.parametrize("action", ["swap", "eject"])
def test_a_file_that_is_open_when_the_disc_leaves_fails(boot, twins, action):
    (first, _), (second, files) = twins
    machine = boot(first)
    machine.run("ls E:")
    throttle(machine, 1 << 20)
    machine.send("crc32 E:/big\r")
    eventually(lambda: any(drive["stats"]["rd_bytes"] > 1 << 20 and drive["qdev"] == DEVICE
                           for drive in machine.monitor.qmp("query-blockstats")))
    # Neither is forced, so this also shows that the door was not locked.
    swap(machine, second) if action == "swap" else machine.monitor.qmp("eject", id=DEVICE)
    assert "error: E:/big: invalid disk change" in machine.wait_for_prompt()
    if action == "eject":
        assert "no disc" in machine.run("ls E:")
        swap(machine, second)
    assert machine.run("crc32 E:/small").startswith(crc(files["small"]))
