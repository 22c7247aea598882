; void enter_v86(u32 page_directory, const TablePointer* idt)
; Runs the code that v86_frame (struct Frame in v86.cpp) describes, and returns at its first trap
; with the frame brought up to date. Interrupts are off before and after.
bits 32

extern v86_frame

KERNEL_DATA  equ 0x10
VECTOR_COUNT equ 48

section .text
global enter_v86
enter_v86:
    pushad
    mov [kernel_stack], esp
    mov eax, cr3
    mov [kernel_directory], eax
    sidt [kernel_idt]
    mov eax, [esp + 40]
    lidt [eax]
    mov eax, [esp + 36]
    mov esp, v86_frame          ; the task's own stack is about to be unmapped
    mov cr3, eax
    popad
    add esp, 8
    iret

; The task state points at the frame's end, so a trap pushes the registers back where they were.
%assign vector 0
%rep VECTOR_COUNT
v86_trap_%[vector]:
%if !(vector == 8 || (vector >= 10 && vector <= 14) || vector == 17)
    push 0
%endif
    push vector
    jmp leave_v86
%assign vector vector + 1
%endrep

leave_v86:
    pushad
    mov eax, KERNEL_DATA        ; the trap has cleared these four
    mov ds, eax
    mov es, eax
    mov fs, eax
    mov gs, eax
    mov eax, [kernel_directory]
    mov cr3, eax
    lidt [kernel_idt]
    mov esp, [kernel_stack]
    cld
    popad
    ret

section .rodata
global v86_traps
v86_traps:
%assign vector 0
%rep VECTOR_COUNT
    dd v86_trap_%[vector]
%assign vector vector + 1
%endrep

section .bss
kernel_stack:     resd 1
kernel_directory: resd 1
kernel_idt:       resb 6
