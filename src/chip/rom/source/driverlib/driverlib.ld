/* Firmware knows three addresses of the ROM. All else it finds through the tables there. */
MEMORY {
  ROM : ORIGIN = 0x10000000, LENGTH = 0x5000
  /* Past all code, ours or that of a --rom image. */
  NOWHERE : ORIGIN = 0x10024000, LENGTH = 0x1000
}

ENTRY(bootloader_entry)

SECTIONS {
  .text : {
    KEEP(*(.vectors))
    . = 0x44;
    LONG(0) /* The revision, which the emulator fills in for the family. */
    KEEP(*(.hapi))
    . = 0x180;
    KEEP(*(.api_root))
    *(.rodata*)
    *(.text*)
  } > ROM

  .absent (NOLOAD) : { *(.absent) } > NOWHERE

  .variables : { *(.data* .bss* COMMON) } > NOWHERE
  ASSERT(SIZEOF(.variables) == 0, "The ROM runs before RAM is set up, so it may have no variables.")
}
