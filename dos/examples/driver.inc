; What the example drivers share: the request's layout, and the two entry points.

; The request header
UNIT            equ 01h
COMMAND         equ 02h
STATUS          equ 03h
; Transfers and IOCTLs
ADDRESS         equ 0Eh
COUNT           equ 12h
START           equ 14h
; INIT
UNITS           equ 0Dh
BREAK           equ 0Eh
BPB_TABLE       equ 12h

DONE            equ 0100h
BUSY            equ 0200h
UNKNOWN_COMMAND equ 8103h
NO_SUCH_SECTOR  equ 8108h

; The driver supplies `serve`. It gets the command in AL, the request at ES:BX and DS = CS; it
; returns the status in AX, and may change any register.
%macro entry_points 0
request: dd 0

; DOS calls this first. It only notes where the request is.
strategy:
        mov [cs:request], bx
        mov [cs:request + 2], es
        retf

; DOS calls this next, to have the work done.
interrupt:
        pushf
        pusha
        push ds
        push es
        push cs
        pop ds
        cld
        les bx, [request]
        mov al, [es:bx + COMMAND]
        call serve
        les bx, [cs:request]
        mov [es:bx + STATUS], ax
        pop es
        pop ds
        popa
        popf
        retf
%endmacro

%macro on 2                     ; on CODE, LABEL
        cmp al, %1
        je %2
%endmacro

%macro say 1                    ; INIT may use DOS's console functions
        mov dx, %1
        mov ah, 09h
        int 21h
%endmacro
