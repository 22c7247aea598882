"""Both boot discs reach the same kernel, in both emulators, with little memory and with much."""
import re
import zlib

import pytest

from harness import BOOT_SECTOR_ISO, BUILD, EMULATORS, GRUB_ISO, ROOT, eventually

LOADERS = {GRUB_ISO: "GRUB", BOOT_SECTOR_ISO: "Pitland boot sector"}


@pytest.mark.parametrize("memory_mib", [16, 3072])
@pytest.mark.parametrize("image", LOADERS, ids=lambda image: image.stem)
@pytest.mark.parametrize("emulator", EMULATORS)
def test_boots_reads_its_own_kernel_and_powers_off(boot, emulator, image, memory_mib):
    machine = boot(emulator=emulator, image=image, memory_mib=memory_mib)
    assert re.fullmatch(r"D:[\\/]> ", machine.prompt)
    assert LOADERS[image] in machine.banner
    found_mib = int(re.search(r"(\d+) MiB of memory", machine.banner)[1])
    assert memory_mib - 2 <= found_mib <= memory_mib  # the BIOS and the kernel keep a little
    kernel = (BUILD / "pitland.bin").read_bytes()
    assert machine.run("crc32 /boot/pitland.bin").startswith(f"{zlib.crc32(kernel):08x}")
    machine.send("poweroff\r")
    assert machine.wait_for_exit()


def test_the_boot_disc_holds_the_kernels_source(boot):
    assert boot().run("cat /src/boot/main.cpp") == (ROOT / "boot/main.cpp").read_text()


def test_every_suggestion_on_the_boot_disc_works(boot):
    machine = boot()
    suggestions = re.findall(r"^  (?!make)(\S.*?)(?:  |$)", machine.run("cat README.TXT"), re.M)
    assert len(suggestions) > 5
    for command in suggestions:
        assert not re.search("^error: ", machine.run(command), re.M), command


def test_the_keyboard_and_the_screen_are_a_console_too(boot):
    monitor = boot().monitor
    monitor.type("cat README.TXT\n")
    last_line = (ROOT / "iso/README.TXT").read_text().splitlines()[-1]
    eventually(lambda: last_line in monitor.screen_text())


def test_the_idle_processor_is_halted(boot):
    monitor = boot().monitor
    # A sample may catch it at a timer tick; a kernel that spins is never seen halted.
    eventually(lambda: all("HLT=1" in monitor.human("info registers") for _ in range(5)))
