; void switch_stacks(u32* save, u32 resume)
; Leaves one task and goes on in another. A call may change every register but these four, so
; they and the return address are all that a waiting task consists of.
bits 32

section .text
global switch_stacks
switch_stacks:
    mov eax, [esp + 4]
    mov edx, [esp + 8]
    push ebp
    push ebx
    push esi
    push edi
    mov [eax], esp
    mov esp, edx
    pop edi
    pop esi
    pop ebx
    pop ebp
    ret
