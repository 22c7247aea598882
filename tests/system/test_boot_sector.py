"""The boot sector alone, loading a stand-in kernel that checks what it was handed."""
import re
import subprocess

import pytest

from harness import EMULATORS, ROOT, master

A20_METHODS = ["a20_by_bios", "a20_by_keyboard_controller", "a20_by_system_control"]
SHUT_A20 = "in al, SYSTEM_CONTROL\n and al, 0xFC\n out SYSTEM_CONTROL, al\n"

# 1.5 MiB of words that each hold their own address.
KERNEL = """
bits 32
org 0x110000
WORDS equ 1536 * 256
FLAGS equ 1 << 16
header:
    dd 0x1BADB002, FLAGS, -(0x1BADB002 + FLAGS), header, header, load_end, load_end + BSS, entry
entry:
    cmp eax, 0x2BADB002
    jne $
    mov edi, words
.next_word:
    cmp [edi], edi
    jne $
    add edi, 4
    cmp edi, load_end
    jb .next_word
    mov ecx, BSS
    xor al, al
    repe scasb
    jne $
    mov dx, 0x3FB
    mov al, 3
    out dx, al
    mov dx, 0x3F8
    mov al, '!'
    out dx, al
    jmp $
align 4
words:
%rep WORDS / 64
    dd ADDRESSES
%endrep
load_end:
    times 512 db 0xFF
""".replace("ADDRESSES", ", ".join(f"$ + {4 * index}" for index in range(64)))


def assemble(folder, source, *options):
    (folder / "in.asm").write_text(source)
    subprocess.run(["nasm", *options, "-o", folder / "out", folder / "in.asm"], check=True)
    return (folder / "out").read_bytes()


def sector_source():
    return re.sub(r'%include "(.*)"', lambda line: (ROOT / line[1]).read_text(),
                  (ROOT / "boot/bootsector.asm").read_text())


def with_code_after(source, label, code):
    assert f"\n{label}:\n" in source
    return source.replace(f"\n{label}:\n", f"\n{label}:\n{code}\n")


def with_a20_shut(working_method):
    source = with_code_after(sector_source(), "enable_a20", SHUT_A20)
    for method in set(A20_METHODS) - {working_method}:
        source = with_code_after(source, method, "ret")
    return source


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    return assemble(tmp_path_factory.mktemp("kernel"), KERNEL, "-DBSS=4096")


@pytest.fixture
def start(boot, tmp_path):
    def start(kernel, source=None, **options):
        files = {"boot/sector.bin": assemble(tmp_path, source or sector_source())}
        # These come first, and push the kernel's record out of the directory's first sector.
        files |= {f"boot/a{index}": "" for index in range(100)}
        if kernel:
            files["boot/pitland.bin"] = kernel
        image = master(tmp_path / "boot.iso", files, "-b", "boot/sector.bin", "-no-emul-boot",
                       "-boot-load-size", "4")
        return boot(image=image, memory_mib=16, wait=False, **options)
    return start


def outcome(machine):
    return machine.wait_for("!|\n").strip()


@pytest.mark.parametrize("emulator", EMULATORS)
def test_a_large_kernel_arrives_whole_with_its_bss_cleared(start, kernel, emulator):
    assert outcome(start(kernel, emulator=emulator)) == "!"


@pytest.mark.parametrize("method", A20_METHODS)
def test_any_one_way_of_opening_a20_is_enough(start, kernel, method):
    assert outcome(start(kernel, with_a20_shut(method))) == "!"


def test_a_gate_that_stays_shut_is_reported(start, kernel):
    assert "A20 gate will not open" in outcome(start(kernel, with_a20_shut(None)))


@pytest.mark.parametrize("emulator", EMULATORS)
def test_a_missing_kernel_is_reported(start, emulator):
    message = outcome(start(None, emulator=emulator))
    assert message == "Pitland cannot boot: the disc has no /boot/pitland.bin"


@pytest.mark.parametrize("part", [slice(4, None), slice(100_000)], ids=["no header", "cut short"])
def test_a_damaged_kernel_is_reported_on_the_screen_too(start, kernel, part):
    machine = start(kernel[part])
    assert "is damaged" in outcome(machine)
    assert "is damaged" in machine.monitor.screen_text()


def test_too_little_memory_is_reported(start, tmp_path):
    assert "too little memory" in outcome(start(assemble(tmp_path, KERNEL, "-DBSS=(15 << 20)")))
