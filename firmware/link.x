/* Where the image's parts go. A call within 4 KB is two bytes shorter and a cycle quicker, so the
   arithmetic lies among its busiest callers. That saves 400 bytes on the toolchain's own order.
   The flash is an UNO's: `teeter sim budgets` holds the image to a Nano's. */

OUTPUT_ARCH(avr:5)

MEMORY {
    flash : ORIGIN = 0, LENGTH = 32K
    ram : ORIGIN = 0x800100, LENGTH = 2K
}

SECTIONS {
    .text : {
        KEEP(*(.vectors))
        *(.progmem*)
        . = ALIGN(2);
        /* The start-up code runs through these in order, and then calls main. */
        KEEP(*(SORT_BY_NAME(.init[0-9])))

        /* The busiest handlers, within a short jump of their vectors. */
        *(.text.__vector_1[1289] .text.__vector_24 .text.*3bus7advance)

        *(.text.*14follow_command .text.*8regulate)
        *(.text.*7Operand* .text.*5float4load .text.*7is_zero* .text.*7control4math* .text.float)
        *(.text.*7control*)
        *(.text.main)
        *(.text.*9is_beyond* .text.*8counters* .text.*5modes*)
        *libc.a:*(.text*)
        *(.text.*9black_box* .text.*9telemetry*)
        *(.text.*8protocol*)
        *(.text.*5robot[2-9]*)

        *(.text .text.*)
        KEEP(*(.fini9)) KEEP(*(.fini0))
        _etext = .;
    } > flash

    .data : {
        __data_start = .;
        *(.data* .rodata*)
        . = ALIGN(2);
        __data_end = .;
    } > ram AT> flash
    __data_load_start = LOADADDR(.data);

    .bss (NOLOAD) : {
        __bss_start = .;
        *(.bss* COMMON)
        __bss_end = .;
    } > ram

    .noinit (NOLOAD) : {
        *(.noinit*)
        _end = .;
    } > ram
}
