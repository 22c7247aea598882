; Where both boot loaders enter the kernel, as Multiboot 0.6.96 section 3.2 says: protected mode,
; interrupts off, EAX = 2BADB002h, EBX = the information block, and no stack.
bits 32

extern kernel_start, kernel_load_end, kernel_end, kernel_main

MAGIC        equ 0x1BADB002
WANT_MEMORY  equ 1 << 1
HAS_ADDRESSES equ 1 << 16       ; so a loader needs no ELF reader
FLAGS        equ WANT_MEMORY | HAS_ADDRESSES

section .multiboot progbits alloc exec nowrite align=4
multiboot_header:
    dd MAGIC, FLAGS, -(MAGIC + FLAGS)
    dd multiboot_header
    dd kernel_start
    dd kernel_load_end
    dd kernel_end               ; the loader clears memory up to here
    dd multiboot_entry

section .text
global multiboot_entry
multiboot_entry:
    mov esp, boot_stack_top - 8 ; 16-byte aligned again after two arguments
    xor ebp, ebp                ; ends every backtrace
    cld
    push ebx
    push eax
    call kernel_main

section .bss
alignb 16
    resb 16384
boot_stack_top:
