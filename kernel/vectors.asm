; The entry points in the IDT. Each makes the stack look the same (struct Registers in idt.h)
; and calls handle_interrupt.
bits 32

extern handle_interrupt

VECTOR_COUNT equ 48             ; 32 exceptions, then 16 IRQs

section .text
%assign vector 0
%rep VECTOR_COUNT
vector_%[vector]:
%if !(vector == 8 || (vector >= 10 && vector <= 14) || vector == 17)
    push 0                      ; for the others the CPU has pushed an error code
%endif
    push vector
    jmp interrupt_entry
%assign vector vector + 1
%endrep

interrupt_entry:
    pushad
    cld                         ; C++ expects it, and we may have interrupted a backward copy
    mov ebx, esp
    and esp, -16
    sub esp, 12
    push ebx
    call handle_interrupt
    mov esp, ebx
    popad
    add esp, 8
    iret

section .rodata
global interrupt_vectors
interrupt_vectors:
%assign vector 0
%rep VECTOR_COUNT
    dd vector_%[vector]
%assign vector vector + 1
%endrep
