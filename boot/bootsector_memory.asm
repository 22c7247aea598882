; Part of bootsector.asm: asking the BIOS what memory there is, and reaching it from real mode.

SMAP equ 0x534D4150             ; "SMAP", the signature of INT 15h function E820h
MAX_REGIONS equ 128
USABLE equ 1
ONE_MIB equ 0x100000

struc region                    ; a Multiboot map entry: a size, then just what E820h gives
    .entry_size: resd 1
    .start: resq 1
    .length: resq 1
    .type: resd 1
endstruc
E820_SIZE equ region_size - region.start

; Fills MEMORY_MAP and the memory fields of BOOT_INFO.
read_memory_map:
    int 0x12                    ; AX = KiB below 1 MiB
    mov [BOOT_INFO + info.lower_kib], ax
    mov di, MEMORY_MAP + region.start
    xor ebx, ebx                ; the BIOS's place in its list: zero at the start and at the end
.next_region:
    mov eax, 0xE820
    mov ecx, E820_SIZE
    mov edx, SMAP
    int 0x15
    jc .done                    ; the other way in which a BIOS may end the list
    cmp eax, SMAP
    jne .done
    mov dword [di - region.start + region.entry_size], E820_SIZE
    call note_upper_memory
    add di, region_size
    cmp di, MEMORY_MAP + MAX_REGIONS * region_size
    jae .done
    test ebx, ebx
    jnz .next_region
.done:
    sub di, MEMORY_MAP + region.start
    mov si, no_memory_map
    jz fail
    mov [BOOT_INFO + info.map_length], di
    mov word [BOOT_INFO + info.map_address], MEMORY_MAP
    ret

; If the E820h entry at DI is the usable memory that starts at 1 MiB, records its size.
note_upper_memory:
    lea si, [di - region.start]
    cmp dword [si + region.type], USABLE
    jne .done
    cmp dword [si + region.start], ONE_MIB
    jne .done
    cmp dword [si + region.start + 4], 0
    jne .done
    mov eax, [si + region.length]
    shr eax, 10
    mov [BOOT_INFO + info.upper_kib], eax
.done:
    ret

check_kernel_fits:
    mov edx, [kernel + header.bss_end]
    sub edx, ONE_MIB
    shr edx, 10
    cmp edx, [BOOT_INFO + info.upper_kib]
    mov si, too_little_memory
    ja fail
    ret

; Copies CX bytes from BUFFER to address EDI, which real mode cannot reach. The BIOS visits
; protected mode for us, using a descriptor table that we lay out. Changes no register.
copy_buffer_high:
    pushad
    mov [.target + 2], di       ; a descriptor keeps its base in three pieces
    shr edi, 16
    mov ax, di
    mov [.target + 4], al
    mov [.target + 7], ah
    shr cx, 1                   ; words
    mov si, .table
    mov ah, 0x87                ; INT 15h: move block
    int 0x15
    mov si, copy_failed
    jc fail
    popad
    ret

.table: dq 0, 0                 ; for the BIOS's use, as are the last two
.source: dw 0xFFFF, BUFFER, 0x9300, 0   ; 64 KiB of writable data
.target: dw 0xFFFF, 0, 0x9300, 0
    dq 0, 0

no_memory_map: db "the BIOS gives no memory map", 0
too_little_memory: db "too little memory for the kernel", 0
copy_failed: db "the BIOS could not copy the kernel above 1 MiB", 0
