; Pitland's own boot loader, in one CD sector. El Torito's "no emulation" mode has the BIOS load
; these 2048 bytes at 7C00h and jump to them in real mode, with the drive's number in DL.
; We leave the machine as a Multiboot loader would, so the kernel cannot tell us from GRUB.
bits 16
org 0x7C00

SECTOR_SIZE equ 2048
SECTOR_SHIFT equ 11

; Low memory. The stack grows down from 7C00h.
STACK_TOP equ 0x7C00
BOOT_INFO equ 0x1000            ; the Multiboot information block
MEMORY_MAP equ 0x1100
BUFFER equ 0x8400               ; what was last read from the disc
BUFFER_SECTORS equ 15           ; as many as fit below 64 KiB

; The kernel's Multiboot header (Multiboot 0.6.96 section 3.1), which opens its file.
HEADER_MAGIC equ 0x1BADB002
struc header
    .magic: resd 1
    .flags: resd 1
    .checksum: resd 1
    .header_address: resd 1
    .load_address: resd 1
    .load_end: resd 1
    .bss_end: resd 1
    .entry: resd 1
endstruc

; The information block (section 3.3), with the fields that we fill in.
LOADER_MAGIC equ 0x2BADB002
HAS_MEMORY_SIZES equ 1 << 0
HAS_MEMORY_MAP equ 1 << 6
HAS_LOADER_NAME equ 1 << 9
struc info
    .flags: resd 1
    .lower_kib: resd 1
    .upper_kib: resd 1
    resd 8
    .map_length: resd 1
    .map_address: resd 1
    resd 3
    .loader_name: resd 1
    resd 12
endstruc

CR0_PROTECTED equ 1 << 0

COM1_DATA equ 0x3F8
COM1_LINE_CONTROL equ 0x3FB
COM1_LINE_STATUS equ 0x3FD
DIVISOR_LATCH equ 0x80
EIGHT_BITS_NO_PARITY equ 0x03
READY_TO_SEND equ 1 << 5

start:
    jmp 0:.in_segment_zero      ; some BIOSes enter at 07C0:0000, others at 0000:7C00
.in_segment_zero:
    xor ax, ax
    mov ds, ax
    mov es, ax
    mov ss, ax                  ; holds off interrupts for one more instruction
    mov sp, STACK_TOP
    sti
    cld
    mov [boot_drive], dl

    call start_boot_info
    call read_memory_map
    call load_kernel
    call enable_a20             ; last, because the BIOS may shut the gate after copying for us

    cli                         ; the BIOS's interrupt handlers are real-mode code
    lgdt [gdt_pointer]
    mov eax, cr0
    or al, CR0_PROTECTED
    mov cr0, eax
    jmp CODE_SELECTOR:protected_mode    ; only a far jump loads CS from the new table

bits 32
protected_mode:
    mov ax, DATA_SELECTOR
    mov ds, ax
    mov es, ax
    mov fs, ax
    mov gs, ax
    mov ss, ax

    mov edi, [kernel + header.load_end] ; variables that start as zero take no room in the file
    mov ecx, [kernel + header.bss_end]
    sub ecx, edi
    xor eax, eax
    rep stosb

    mov eax, LOADER_MAGIC
    mov ebx, BOOT_INFO
    jmp [kernel + header.entry]
bits 16

start_boot_info:
    mov di, BOOT_INFO
    mov cx, info_size
    xor al, al
    rep stosb
    mov word [BOOT_INFO + info.flags], HAS_MEMORY_SIZES | HAS_MEMORY_MAP | HAS_LOADER_NAME
    mov word [BOOT_INFO + info.loader_name], loader_name
    ret

; Copies /BOOT/PITLAND.BIN to the address that its header asks for, a bufferful at a time.
load_kernel:
    call find_kernel
    push ecx
    call read_sector
    mov si, BUFFER
    mov di, kernel
    mov cx, header_size
    rep movsb
    pop ecx

    mov si, bad_kernel
    cmp dword [kernel + header.magic], HEADER_MAGIC
    jne fail
    mov edi, [kernel + header.load_address]
    mov ebp, [kernel + header.load_end]
    sub ebp, edi                ; EBP = bytes to load
    jbe fail
    cmp ecx, ebp
    jb fail                     ; the file was cut short
    call check_kernel_fits

    add ebp, SECTOR_SIZE - 1
    shr ebp, SECTOR_SHIFT       ; EBP = sectors left, EAX = the next one, EDI = where it goes
.next_bufferful:
    mov ecx, BUFFER_SECTORS
    cmp ecx, ebp
    cmova ecx, ebp
    call read_sectors
    add eax, ecx
    sub ebp, ecx
    shl ecx, SECTOR_SHIFT
    call copy_buffer_high
    add edi, ecx
    test ebp, ebp
    jnz .next_bufferful
    ret

; Prints the reason at SI and stops.
fail:
    mov dx, COM1_LINE_CONTROL
    mov al, DIVISOR_LATCH
    out dx, al
    mov dx, COM1_DATA           ; for now, this port and the next hold the divisor
    mov al, 1                   ; 115200 baud
    out dx, al
    inc dx
    xor al, al
    out dx, al
    mov dx, COM1_LINE_CONTROL
    mov al, EIGHT_BITS_NO_PARITY
    out dx, al

    push si
    mov si, failure_prefix
    call print
    pop si
    call print
    mov si, line_end
    call print
.stop:
    hlt                         ; interrupts stay on, so Ctrl-Alt-Del still works
    jmp .stop

; Prints the zero-terminated text at SI on the screen and on COM1.
print:
    lodsb
    test al, al
    jz .done
    mov dx, COM1_DATA
    out dx, al
    mov ah, 0x0E                ; INT 10h: teletype output
    mov bx, 0x0007              ; page 0, light grey
    int 0x10
    mov dx, COM1_LINE_STATUS
    xor cx, cx                  ; at most 65536 tries
.until_sent:
    in al, dx
    test al, READY_TO_SEND
    loopz .until_sent
    jmp print
.done:
    ret

%include "boot/bootsector_a20.asm"
%include "boot/bootsector_disc.asm"
%include "boot/bootsector_memory.asm"

; Two segments that each span all 4 GiB, so that an offset is a physical address.
align 8
gdt:
    dq 0
CODE_SELECTOR equ $ - gdt
    dq 0x00CF9A000000FFFF       ; base 0, limit FFFFFh pages, 32-bit, execute and read
DATA_SELECTOR equ $ - gdt
    dq 0x00CF92000000FFFF       ; the same, read and write
gdt_pointer:
    dw $ - gdt - 1
    dd gdt

boot_drive: db 0
kernel: times header_size db 0

loader_name: db "Pitland boot sector", 0
failure_prefix: db "Pitland cannot boot: ", 0
bad_kernel: db "/boot/pitland.bin is damaged or is not a kernel", 0
line_end: db 13, 10, 0

times SECTOR_SIZE - ($ - $$) db 0       ; fails to assemble if we outgrow the sector
