/* For --rom, at 0x10010000: the sum of the numbers up to r0, times a constant. */
    .syntax unified
    .thumb
    movs    r1, #0
1:  adds    r1, r0
    subs    r0, #1
    bne     1b
    ldr     r0, =0x9E3779B1
    muls    r0, r1
    bx      lr
