; Part of bootsector.asm: reading the disc through the BIOS, and just enough ISO 9660 (ECMA-119)
; to find one file.

PRIMARY_DESCRIPTOR equ 16       ; the sector in which mastering tools put it
ROOT_RECORD equ 156             ; its offset in that sector (8.4.18)
READ_TRIES equ 3

struc record                    ; a directory record (9.1); numbers come in both byte orders
    .length: resb 2
    .extent: resd 2
    .size: resd 2
    resb 14
    .name_length: resb 1        ; the name follows
endstruc

; Gives the kernel file's first sector in EAX and its size in ECX.
find_kernel:
    mov eax, PRIMARY_DESCRIPTOR
    call read_sector
    mov eax, [BUFFER + ROOT_RECORD + record.extent]
    mov ecx, [BUFFER + ROOT_RECORD + record.size]
    mov dx, folder_name
    call find_entry
    mov dx, file_name
    ; falls through

; Looks in the directory at sector EAX, ECX bytes long, for the name at DX (a length byte, then
; the letters). Gives that entry's sector and size in the same two registers.
find_entry:
    mov ebp, ecx
.next_sector:
    call read_sector
    mov bx, BUFFER
.next_record:
    cmp byte [bx + record.length], 0    ; no record crosses a sector's end: zeros fill the gap
    je .sector_done
    lea di, [bx + record.name_length]
    mov si, dx
    movzx cx, byte [si]
    inc cx
    repe cmpsb
    je .found
    movzx cx, byte [bx + record.length]
    add bx, cx
    cmp bx, BUFFER + SECTOR_SIZE
    jb .next_record
.sector_done:
    inc eax
    sub ebp, SECTOR_SIZE
    ja .next_sector
    mov si, no_kernel
    jmp fail
.found:
    mov eax, [bx + record.extent]
    mov ecx, [bx + record.size]
    ret

; Reads sector EAX into BUFFER. Changes only CX.
read_sector:
    mov cx, 1
    ; falls through

; Reads CX sectors, from sector EAX on, into BUFFER. Changes no register.
read_sectors:
    pushad
    mov [.first], eax
    mov bp, READ_TRIES
.try:
    mov [.count], cx            ; a failed read overwrites it
    pusha
    mov ah, 0x42                ; INT 13h: extended read
    mov dl, [boot_drive]
    mov si, .packet
    int 0x13
    popa
    jnc .done
    dec bp
    jnz .try
    mov si, read_failed
    jmp fail
.done:
    popad
    ret

align 4
.packet: db 16, 0               ; the packet's size
.count: dw 0
    dw BUFFER, 0                ; offset, segment
.first: dq 0

folder_name: db 4, "BOOT"
file_name: db 13, "PITLAND.BIN;1"
no_kernel: db "the disc has no /boot/pitland.bin", 0
read_failed: db "the BIOS could not read the disc", 0
