/* The entries lie at TI's addresses in the library area, and our code past the end of the chip's ROM. */
SECTIONS {
  INCLUDE entries.ld

  .text 0x10021000 : { *(.text* .rodata*) }
  ASSERT(. <= 0x10024000, "The code has outgrown its addresses.")

  .variables : { *(.data* .bss* COMMON) }
  ASSERT(SIZEOF(.variables) == 0, "All of SRAM is the firmware's, so the ROM may have no variables.")
}
