/* Comes after one of the kernel-DIE.ld files, and lays out the rest around what that has put at fixed addresses. */
MEMORY
{
    FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 128K - 88
    CCFG  (r)  : ORIGIN = 128K - 88,  LENGTH = 88
    SRAM  (rw) : ORIGIN = 0x20000000, LENGTH = 20K
}

ENTRY(Reset_Handler)

__kernel_state_load = LOADADDR(.kernel_state);
__kernel_state_start = ADDR(.kernel_state);
__kernel_state_end = ADDR(.kernel_state) + SIZEOF(.kernel_state);

SECTIONS
{
    .vectors 0 : AT(0) { KEEP(*(.vectors)) } > FLASH
    .text ALIGN(__kernel_state_load + SIZEOF(.kernel_state), 8) : { *(.text .text.*) } > FLASH

    .rodata :
    {
        /* No code reads these, but debuggers do. */
        KEEP(*(.rodata.*_Object__table__C .rodata.*_Object__count__C .rodata.*_bufSize__C .rodata.*_tickPeriod__C))
        *(.rodata .rodata.*)
    } > FLASH
    .ARM.exidx : { *(.ARM.exidx*) } > FLASH

    .ram_vectors ORIGIN(SRAM) (NOLOAD) : { *(.ram_vectors) } > SRAM AT > SRAM

    .data ALIGN(__kernel_state_end, 8) :
    {
        __data_start = .;
        *(.data .data.* .ramfunc)
        __data_end = .;
    } > SRAM AT > FLASH
    __data_load = LOADADDR(.data);

    .bss (NOLOAD) :
    {
        __bss_start = .;
        *(.bss .bss.* COMMON)
        __bss_end = .;
    } > SRAM AT > SRAM

    .stack (NOLOAD) :
    {
        KEEP(*(.stack))
        __stack_top = .;
    } > SRAM

    /* newlib's heap, for a program that calls malloc. */
    end = ALIGN(8);

    .ccfg : { KEEP(*(.ccfg)) } > CCFG

    /* The libraries' sources are not at hand. Keep only what a backtrace through them needs. */
    /DISCARD/ : { *.a:*(.debug_[!f]*) }
}
