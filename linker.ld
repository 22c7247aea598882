/* The kernel is one block, loaded where it runs. It starts above 1 MiB + 64 KiB, the reach of a
   real-mode address, so that those addresses can be mapped to something else. */
ENTRY(multiboot_entry)

SECTIONS
{
    . = 0x110000;
    kernel_start = .;

    .text : {
        KEEP(*(.multiboot))
        *(.text .text.*)
    }
    .rodata : {
        *(.rodata .rodata.*)
        . = ALIGN(4);
        constructors_start = .;
        KEEP(*(SORT(.init_array.*) .init_array .ctors))
        constructors_end = .;
    }
    /* After all code, so that adding the table moves no function. */
    .symbols : {
        symbols_start = .;
        *(.symbols)
        symbols_end = .;
    }

    . = ALIGN(4096);
    kernel_writable_start = .;
    .data : { *(.data .data.* .got .got.plt) }
    kernel_load_end = .;
    .bss : { *(.bss .bss.* COMMON) }
    . = ALIGN(4096);
    kernel_end = .;

    /DISCARD/ : { *(.eh_frame .comment .note*) }
}
