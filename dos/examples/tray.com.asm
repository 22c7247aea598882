; TRAY.COM [LETTER]: opens a CD drive's tray, or closes it if it is open.
;
; It finds the driver through MSCDEX and then calls it directly, and it is careless on purpose, in
; the ways that programs of the time were: each is marked "Loose". Use function 1510h in your own.
        cpu 8086
        org 100h

IOCTL_INPUT     equ 03h
IOCTL_OUTPUT    equ 0Ch
DEVICE_STATUS   equ 06h
EJECT           equ 00h
CLOSE_TRAY      equ 05h
DOOR_OPEN       equ 1

        mov ax, 1500h                   ; how many drives?
        xor bx, bx
        int 2Fh
        mov dx, no_drive
        test bx, bx
        jz fail
        mov bp, bx
        mov ax, 150Dh                   ; their letters
        mov bx, letters
        int 2Fh
        mov ax, 1501h                   ; their drivers, in the same order
        mov bx, drivers
        int 2Fh

        mov si, 81h                     ; the command tail
.blank: lodsb
        cmp al, ' '
        je .blank
        mov di, letters
        cmp al, 13
        je .found                       ; no letter: the first drive
        and al, 0DFh
        sub al, 'A'
.next:  scasb
        je .found
        add bx, 5
        dec bp
        jnz .next
        jmp fail

.found: mov es, [bx + 3]                ; Loose: takes the header's offset to be 0
        mov ax, [es:6]
        mov [strategy], ax
        mov [strategy + 2], es
        mov ax, [es:8]
        mov [interrupt], ax
        mov [interrupt + 2], es
        push ds
        pop es

        mov ax, DEVICE_STATUS << 8 | IOCTL_INPUT
        call ioctl                      ; Loose: does not look at this one's status
        mov ax, EJECT << 8 | IOCTL_OUTPUT
        mov dx, opened
        test byte [block + 1], DOOR_OPEN
        jz .move
        mov ah, CLOSE_TRAY
        mov dx, closed
.move:  call ioctl
        test byte [request + 4], 80h
        jz .done
        mov dx, refused
        jmp fail
.done:  mov ah, 09h
        int 21h
        mov ax, 4C00h
        int 21h

fail:   mov ah, 09h
        int 21h
        mov ax, 4C01h
        int 21h

; Sends command AL with control block AH. Loose: sets no count, and leaves the old status there.
ioctl:  mov [request + 2], al
        mov [block], ah
        mov word [request + 0Eh], block
        mov [request + 10h], ds
        mov bx, request
        call far [strategy]
        call far [interrupt]
        ret

; Loose: one length for every command, subunit 0, and junk where DOS keeps its queue links.
request:        db 29, 0, 0, 0, 0
                times 24 db '?'
block:          times 16 db '?'
strategy:       dd 0
interrupt:      dd 0

opened:         db "The tray is open.", 13, 10, "$"
closed:         db "The tray is closed.", 13, 10, "$"
refused:        db "The drive refused.", 13, 10, "$"
no_drive:       db "There is no such CD drive.", 13, 10, "$"

letters:        times 26 db 0
drivers:        times 26 * 5 db 0
