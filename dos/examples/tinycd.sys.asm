; A CD-ROM driver, with a disc of its own: ISO 9660, with one file. It answers only what Microsoft
; requires of a drive without audio.
;
;     device /dos/tinycd.sys
;     cat E:/HELLO.TXT
        cpu 386
        org 0
%include "driver.inc"
FIRST           equ 16          ; the sectors before this one are all zeros
PATHS           equ 18          ; the path table; its big-endian twin follows
ROOT            equ 20
FILE            equ 21
SECTORS         equ 22

header: dd -1
        dw 0C800h               ; a character device with IOCTL, OPEN and CLOSE
        dw strategy, interrupt
        db "TINYCD  "
        dw 0                    ; what only a CD driver has: a reserved word,
        db 0                    ; the drive letter, which MSCDEX fills in,
        db 1                    ; and the number of subunits

        entry_points

serve:  on 00h, init
        on 03h, ioctl_input
        on 07h, done            ; INPUT FLUSH
        on 0Dh, done            ; OPEN
        on 0Eh, done            ; CLOSE
        on 80h, read_long
        on 82h, done            ; READ LONG PREFETCH
        on 83h, done            ; SEEK
unknown:
        mov ax, UNKNOWN_COMMAND
        ret

ioctl_input:
        les di, [es:bx + ADDRESS]
        mov al, [es:di]         ; the control block's code
        on 00h, .header
        on 06h, .status
        on 07h, .sector_size
        on 08h, .volume_size
        on 09h, .changed
        jmp unknown
.header:
        mov word [es:di + 1], header
        mov [es:di + 3], cs
        jmp done
.status:
        mov dword [es:di + 1], 2        ; door closed and unlocked; cooked data, by sector number
        jmp done
.sector_size:
        mov word [es:di + 2], 2048
        jmp done
.volume_size:
        mov dword [es:di + 1], SECTORS + 150    ; the time of the lead-out, in frames
        jmp done
.changed:
        mov byte [es:di + 1], 1         ; no
done:   mov ax, DONE
        ret

read_long:
        mov al, [es:bx + 0Dh]           ; Red Book addresses and raw sectors were not promised
        or al, [es:bx + 18h]
        jnz unknown
        mov edx, [es:bx + START]
        movzx ebp, word [es:bx + COUNT]
        add ebp, edx
        jc .beyond
        cmp ebp, SECTORS
        ja .beyond
        les di, [es:bx + ADDRESS]
.next:  cmp dx, bp
        je done
        mov cx, 2048
        mov si, dx
        inc dx
        sub si, FIRST
        jb .zeros
        imul si, cx
        add si, disc
        rep movsb
        jmp .next
.zeros: xor al, al
        rep stosb
        jmp .next
.beyond:
        mov word [es:bx + COUNT], 0
        mov ax, NO_SUCH_SECTOR
        ret

; The disc. ISO 9660 records most numbers in both byte orders.
%macro both16 1
        dw %1
        db (%1) >> 8, (%1) & 0FFh
%endmacro
%macro both32 1                 ; of a number under 65536
        dd %1
        db 0, 0, (%1) >> 8, (%1) & 0FFh
%endmacro
%macro record 4                 ; sector, size, flags, and a name of odd length
%%start: db %%end - %%start, 0
        both32 %1
        both32 %2
        db 95, 1, 1, 0, 0, 0, 0 ; 1 January 1995
        db %3, 0, 0
        both16 1
        db %%end - %%name
%%name: db %4
%%end:
%endmacro
%macro up_to 2-3 0              ; fills up to a sector and an offset in it
        times (%1 - FIRST) * 2048 + %2 - ($ - disc) db %3
%endmacro

disc:   db 1, "CD001", 1, 0     ; the primary volume descriptor
        up_to 16, 40, ' '
        db "TINYCD"
        up_to 16, 72, ' '
        up_to 16, 80
        both32 SECTORS
        up_to 16, 120
        both16 1                ; volumes in the set
        both16 1                ; this one's number
        both16 2048
        both32 10               ; the path table's size
        dd PATHS, 0
        db 0, 0, 0, PATHS + 1
        up_to 16, 156
        record ROOT, 2048, 2, 0
        up_to 16, 813, ' '
        up_to 16, 881
        db 1                    ; the version of the directory structure
        up_to 17, 0
        db 0FFh, "CD001", 1     ; the terminator
        up_to PATHS, 0
        db 1, 0, ROOT, 0, 0, 0, 1, 0
        up_to PATHS + 1, 0
        db 1, 0, 0, 0, 0, ROOT, 0, 1
        up_to ROOT, 0
        record ROOT, 2048, 2, 0 ; "."
        record ROOT, 2048, 2, 1 ; ".."
        record FILE, hello_end - hello, 0, "HELLO.TXT;1"
        up_to FILE, 0
hello:  db "This came through a real-mode CD-ROM driver.", 13, 10
hello_end:
        up_to SECTORS, 0

init:   mov word [es:bx + BREAK], init
        mov [es:bx + BREAK + 2], cs
        mov byte [es:bx + UNITS], 0     ; to DOS this is a character device
        say banner
        jmp done

banner: db "TINYCD is installed.", 13, 10, "$"
