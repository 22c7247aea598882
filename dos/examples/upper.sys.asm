; A character driver. UPPER gives back what was last written to it, in capitals:
;
;     device /dos/upper.sys
;     echo hello > upper
;     cat upper
        cpu 386
        org 0
%include "driver.inc"
ROOM    equ 256

        dd -1                   ; no further header in this file
        dw 8000h                ; a character device
        dw strategy, interrupt
        db "UPPER   "

        entry_points

serve:  on 00h, init
        on 04h, input
        on 05h, peek
        on 08h, output
        on 09h, output
        cmp al, 0Bh             ; status and flush: there is never anything to wait for
        jbe done
        mov ax, UNKNOWN_COMMAND
        ret

input:  mov si, [taken]
        mov cx, [held]
        sub cx, si
        cmp cx, [es:bx + COUNT]
        jbe .fits
        mov cx, [es:bx + COUNT]
.fits:  mov [es:bx + COUNT], cx ; 0 is the end of the file
        add [taken], cx
        add si, text
        les di, [es:bx + ADDRESS]
        rep movsb
done:   mov ax, DONE
        ret

peek:   mov si, [taken]
        mov al, [text + si]
        mov [es:bx + 0Dh], al
        cmp si, [held]
        jb done
        mov ax, DONE | BUSY
        ret

output: mov di, [held]
        cmp word [taken], 0     ; the first write after a read starts afresh
        je .add
        xor di, di
        mov [taken], di
.add:   mov cx, ROOM
        sub cx, di
        cmp cx, [es:bx + COUNT]
        jbe .fits
        mov cx, [es:bx + COUNT]
.fits:  mov [es:bx + COUNT], cx
        les si, [es:bx + ADDRESS]
        jcxz .end
.next:  es lodsb
        cmp al, 'a'
        jb .keep
        cmp al, 'z'
        ja .keep
        sub al, 'a' - 'A'
.keep:  mov [text + di], al
        inc di
        loop .next
.end:   mov [held], di
        jmp done

held:   dw 0
taken:  dw 0
text:   times ROOM db 0

; The break address is here, so DOS need not keep what follows.
init:   mov word [es:bx + BREAK], init
        mov [es:bx + BREAK + 2], cs
        say banner
        jmp done

banner: db "UPPER is installed.", 13, 10, "$"
