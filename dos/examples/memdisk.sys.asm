; A block driver, as for MS-DOS 2.0: a FAT12 disk of 256 KiB in the memory behind the driver.
;
;     device /dos/memdisk.sys
;     copy /README.TXT C:
        cpu 386
        org 0
%include "driver.inc"
SECTORS         equ 512
SECTOR_PARAS    equ 512 / 16
MEDIA           equ 0F8h
FAT_SECTORS     equ 2
ROOT_SECTORS    equ 4

        dd -1
        dw 2000h                ; a block device; BUILD BPB does not need the FAT
        dw strategy, interrupt
        db 1, 0, 0, 0, 0, 0, 0, 0

        entry_points

bpb:    dw 512                  ; bytes in a sector
        db 1                    ; sectors in a cluster
        dw 1                    ; reserved sectors
        db 1                    ; FATs
        dw ROOT_SECTORS * 16    ; entries in the root
        dw SECTORS
        db MEDIA
        dw FAT_SECTORS
table:  dw bpb                  ; one offset for each unit
disk:   dw 0                    ; the segment of sector 0

serve:  on 00h, init
        on 01h, media_check
        on 02h, build_bpb
        on 04h, transfer
        on 08h, transfer
        on 09h, transfer
        mov ax, UNKNOWN_COMMAND
        ret

media_check:
        mov byte [es:bx + 0Eh], 1       ; not changed
done:   mov ax, DONE
        ret

build_bpb:
        mov word [es:bx + 12h], bpb
        mov [es:bx + 14h], cs
        jmp done

transfer:
        mov dx, [es:bx + START]
        mov cx, [es:bx + COUNT]
        mov si, dx
        add si, cx
        jc .beyond
        cmp si, SECTORS
        ja .beyond
        imul dx, SECTOR_PARAS
        add dx, [disk]
        shl cx, 8                       ; words: no request is for more than 64 KiB
        les di, [es:bx + ADDRESS]
        mov ds, dx
        xor si, si
        cmp al, 04h
        je .copy
        push ds                         ; a write goes the other way
        push es
        pop ds
        pop es
        xchg si, di
.copy:  rep movsw
        jmp done
.beyond:
        mov word [es:bx + COUNT], 0
        mov ax, NO_SUCH_SECTOR
        ret

init:   mov al, [es:bx + 16h]           ; the drive that this will be
        add [letter], al
        say banner
        mov byte [es:bx + UNITS], 1
        mov word [es:bx + BPB_TABLE], table
        mov [es:bx + BPB_TABLE + 2], cs
        mov dx, cs
        add dx, (the_end - $$) / 16
        mov [disk], dx
        lea ax, [edx + SECTORS * SECTOR_PARAS]  ; the break address claims the disk's memory
        mov word [es:bx + BREAK], 0
        mov [es:bx + BREAK + 2], ax

        mov es, dx                      ; format it: an empty FAT and an empty root
        xor di, di
        xor ax, ax
        mov cx, (1 + FAT_SECTORS + ROOT_SECTORS) * 256
        rep stosw
        mov dword [es:512], 0FFFF00h | MEDIA
        mov si, bpb                     ; and the BPB, where a boot sector has it
        mov di, 11
        mov cx, table - bpb
        rep movsb
        jmp done

banner: db "MEMDISK is drive "
letter: db "A:.", 13, 10, "$"

        align 16
the_end:
