; Part of bootsector.asm: the A20 gate. A PC may start with address line 20 held at zero, so that
; addresses wrap at 1 MiB as on the 8086. No one way of freeing it works everywhere, so we try
; three, the safest first, and check after each.

KEYBOARD_DATA equ 0x60
KEYBOARD_COMMAND equ 0x64       ; status when read
KEYBOARD_BUSY equ 1 << 1
WRITE_OUTPUT_PORT equ 0xD1
OUTPUT_WITH_A20 equ 0xDF
SYSTEM_CONTROL equ 0x92
FAST_RESET equ 1 << 0
FAST_A20 equ 1 << 1

enable_a20:
    call check_a20
    jne .done
    call a20_by_bios
    call check_a20
    jne .done
    call a20_by_keyboard_controller
    call check_a20
    jne .done
    call a20_by_system_control
    call check_a20
    mov si, no_a20
    je fail
.done:
    ret

a20_by_bios:
    mov ax, 0x2401
    int 0x15
    ret

; The PC/AT wired the gate to a spare pin of its keyboard controller.
a20_by_keyboard_controller:
    call .until_ready
    mov al, WRITE_OUTPUT_PORT
    out KEYBOARD_COMMAND, al
    call .until_ready
    mov al, OUTPUT_WITH_A20
    out KEYBOARD_DATA, al
.until_ready:
    xor cx, cx                  ; at most 65536 tries: there may be no controller
.poll:
    in al, KEYBOARD_COMMAND
    test al, KEYBOARD_BUSY
    loopnz .poll
    ret

a20_by_system_control:
    in al, SYSTEM_CONTROL
    or al, FAST_A20
    and al, ~FAST_RESET & 0xFF
    out SYSTEM_CONTROL, al
    ret

; Clears ZF if the gate is open. While it is shut, a word and the one 1 MiB above it are the
; same word, and stay equal however we change it. We keep trying, since the gate can be slow.
check_a20:
    push word 0xFFFF            ; FFFF:0010 is 1 MiB
    pop fs
    xor cx, cx
.again:
    inc word [.probe]
    mov ax, [.probe]
    cmp ax, [fs:.probe + 0x10]
    loope .again
    ret
.probe: dw 0

no_a20: db "the A20 gate will not open", 0
