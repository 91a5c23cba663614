/* The entries fill the chip's own span for the kernel. Our code follows, where the chip has no ROM. */
INCLUDE addresses.ld

ENTRY(Startup_exec)

SECTIONS {
  INCLUDE entries.ld

  .text ADDR(.entries) + SIZEOF(.entries) : {
    *(.text*)
    *(.rodata*)
    /* An application's strlen reads whole words past the end of a string. */
    . += 8;
  } = 0xdede
  ASSERT(. <= 0x10021000, "The kernel has grown into the next part of the ROM.")

  .variables : { *(.data* .bss* COMMON) }
  ASSERT(SIZEOF(.variables) == 0, "The kernel's state is in the application: list it in addresses.txt.")
}
