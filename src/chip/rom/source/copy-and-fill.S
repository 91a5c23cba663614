/* The kernel spends much of its start in these two, often deep in a small stack. Compiled for size they are slower. */
  .syntax unified
  .thumb
  .cfi_sections .debug_frame

  .section .text.memcpy, "ax"
  .global memcpy
  .type memcpy, %function
memcpy:
  .cfi_startproc
  cbz r2, 2f
  mov r12, r0
1:
  ldrb r3, [r1], #1
  strb r3, [r12], #1
  subs r2, #1
  bne 1b
2:
  bx lr
  .cfi_endproc
  .size memcpy, . - memcpy

  .section .text.memset, "ax"
  .global memset
  .type memset, %function
memset:
  .cfi_startproc
  cbz r2, 2f
1:
  subs r2, #1
  strb r1, [r0, r2]
  bne 1b
2:
  bx lr
  .cfi_endproc
  .size memset, . - memset
