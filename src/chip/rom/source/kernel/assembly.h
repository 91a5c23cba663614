/* What the kernel's assembly files share. */
#pragma once

#include "registers.h"

/* As in runtime.h. */
#define LOCKED_PRIORITY 0x20

  .syntax unified
  .thumb
  .cfi_sections .debug_frame

.macro FUNCTION name
  .section .text.\name, "ax"
  .balign 2
  .global \name
  .type \name, %function
\name:
  .cfi_startproc
.endm

.macro END name
  .cfi_endproc
  .size \name, . - \name
  .ltorg
.endm
