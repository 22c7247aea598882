"""Assembles small DOS programs for tests."""
import subprocess
import tempfile
from pathlib import Path

from .discs import master

# These keep every register and flag, and write through function 02h, so > catches them.
MACROS = r"""
%macro putc 1                   ; a byte
    pushf
    pusha
    mov dl, %1
    mov ah, 2
    int 21h
    popa
    popf
%endmacro
%macro puts 1+                  ; puts "text", 13, 10
    call print_inline_
    db %1, 0
%endmacro
%macro newline 0
    puts 13, 10
%endmacro
%macro hex 1-*                  ; words, each as four digits and a space
%rep %0
    push word %1
    call print_word_
%rotate 1
%endrep
%endmacro
%macro carry 0                  ; "C " or "- "
    call print_carry_
%endmacro
%macro dos 1                    ; sets AX if the number has four digits, and otherwise AH
%if %1 > 0FFh
    mov ax, %1
%else
    mov ah, %1
%endif
    int 21h
%endmacro
%macro exit 0-1 0
    dos 4C00h + %1
%endmacro
"""

ROUTINES = r"""
section .text
print_inline_:
    push bp
    mov bp, sp
    pushf
    push si
    mov si, [bp + 2]
.next:
    inc si
    cmp byte [cs:si - 1], 0
    je .done
    putc [cs:si - 1]
    jmp .next
.done:
    mov [bp + 2], si
    pop si
    popf
    pop bp
    ret
print_word_:
    pushf
    pusha
    mov bp, sp
    mov cx, 4
.digit:
    rol word [bp + 20], 4
    mov al, [bp + 20]
    and al, 0Fh
    cmp al, 10
    sbb al, 69h
    das
    putc al
    loop .digit
    putc ' '
    popa
    popf
    ret 2
print_carry_:
    jc .set
    puts "- "
    ret
.set:
    puts "C "
    ret
"""


def assemble(source):
    """The bytes of a flat NASM source, with nothing added."""
    with tempfile.TemporaryDirectory() as folder:
        text, binary = Path(folder, "program.asm"), Path(folder, "program.bin")
        text.write_text(source)
        subprocess.run(["nasm", "-f", "bin", "-o", binary, text], check=True)
        return binary.read_bytes()


def com(code, data=""):
    """A .COM file that runs `code`, which may use MACROS, and then exits with 0."""
    return assemble(f"org 100h\n{MACROS}\nstart:\n{code}\nexit\n{ROUTINES}\n{data}\n")


def program_disc(folder, files):
    """Masters {name: bytes or str} as a plain ISO 9660 disc in `folder`."""
    return master(folder / "programs.iso", files)
