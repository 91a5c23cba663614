@ A program with the habits of TI's compiler that gdb cannot cope with. It stands for this source, app.c:
@
@    1  const struct point { int x, y; } origin = { ORIGIN_X, 4 };
@    2  int twice(int n) { return n + n; }
@    3  int outer(int n) {
@    4      if (n == 0) return 0;
@    5      int kept = n + 1;
@    6      return library(kept);
@    7  }
@    8  int main(void) { return outer(20); }
@
@ `library` calls `twice`, and has no debug information at all.

#ifndef ORIGIN_X
#define ORIGIN_X 3
#endif

        .syntax unified
        .thumb
        .file 1 "app.c"

        .macro function name
        .global \name
        .type \name, %function
\name:
.L\name:
        .endm

        .text
        .balign 4
        .global origin
origin: .word ORIGIN_X, 4

        function twice
        .loc 1 2
        adds r0, r0, r0
        bx lr
.Ltwice_end:

        function outer
        .loc 1 3
        push {r4, r5, r6, lr}
        .loc 1 4
        mov r4, r0
        cbnz r4, 1f
        pop {r4, r5, r6, pc}
        .type $C$L1, %function
$C$L1:
1:
        .loc 1 5
        adds r5, r4, #1
        .loc 1 6
        mov r0, r5
        .type again, %function
again:  bl library
        .loc 1 7
        pop {r4, r5, r6, pc}
.Louter_end:

        function main
        .loc 1 8
        push {r7, lr}
        mov r7, sp
        movs r0, #20
        bl outer
        @ Only the compiler's own call frame information can tell what this does.
        mov sp, r7
        pop {r7, pc}
.Lmain_end:

        .section .text.library, "ax"
        function library
        cbz r0, 1f
        b 2f
1:      bx lr
2:      push {r4, r5, lr}
        sub sp, #12
        movs r4, #0
        movs r5, #0
        bl twice
        add sp, #12
        pop {r4, r5, pc}

        .section .debug_abbrev
.Labbreviations:
        @ Code, tag, whether it has children, then each attribute with its form.
        .byte 1, 0x11, 1, 0, 0                                                          @ a unit with no language
        .byte 2, 0x11, 1, 0x03, 0x08, 0x13, 0x0b, 0x10, 0x06, 0x11, 0x01, 0x12, 0x01, 0, 0
        .byte 3, 0x24, 0, 0x03, 0x08, 0x0b, 0x0b, 0x3e, 0x0b, 0, 0                      @ base type
        .byte 4, 0x13, 1, 0x03, 0x08, 0x0b, 0x0b, 0, 0                                  @ structure
        .byte 5, 0x0d, 0, 0x03, 0x08, 0x49, 0x10, 0x38, 0x0a, 0, 0                      @ member
        .byte 6, 0x2e, 1, 0x03, 0x08, 0x49, 0x10, 0x11, 0x01, 0x12, 0x01, 0x3f, 0x0c, 0, 0
        .byte 7, 0x34, 0, 0x03, 0x08, 0x49, 0x10, 0x02, 0x0a, 0, 0                      @ variable
        .byte 8, 0x05, 0, 0x03, 0x08, 0x49, 0x10, 0x02, 0x0a, 0, 0                      @ parameter
        .byte 9, 0x34, 0, 0x03, 0x08, 0x49, 0x10, 0x02, 0x0a, 0x81, 0x40, 0x08, 0, 0    @ variable, with its symbol
        .byte 0

        .macro unit end
        .4byte \end - . - 4
        .2byte 3
        .4byte .Labbreviations
        .byte 4
        .endm

        .macro entry code, name, type
        .byte \code
        .asciz "\name"
        .ifnb \type
        .4byte \type
        .endif
        .endm

        .macro subprogram name, start, end
        entry 6, \name, .Lint
        .4byte \start, \end
        .byte 1
        .endm

        .section .debug_info
        unit .Ltypes_end
        .byte 1
.Lint:  entry 3, int
        .byte 4, 5
        .byte 0
.Ltypes_end:

        unit .Lcode_end
        entry 2, app.c
        .byte 2                                 @ DW_LANG_C
        .4byte .Llines, .Ltwice, .Lmain_end
.Lpoint:
        entry 4, point
        .byte 8
        entry 5, x, .Lint
        .byte 2, 0x23, 0                        @ DW_OP_plus_uconst
        entry 5, y, .Lint
        .byte 2, 0x23, 4
        .byte 0
        entry 7, origin, .Lpoint
        .byte 5, 0x03                           @ DW_OP_addr
        .4byte origin
        subprogram twice, .Ltwice, .Ltwice_end
        .byte 0
        subprogram outer, .Louter, .Louter_end
        entry 7, kept, .Lint
        .byte 1, 0x55                           @ DW_OP_reg5
        entry 8, n, .Lint
        .byte 1, 0x50
        entry 9, n, .Lint
        .byte 1, 0x54
        .asciz "n"
        .byte 0
        subprogram main, .Lmain, .Lmain_end
        .byte 0
        .byte 0
.Lcode_end:

        .section .debug_line
.Llines:

        .macro frame start, end, instructions:vararg
        .4byte 2f - 1f
1:      .4byte .Lcie, \start, \end - \start
        .byte \instructions
        .balign 4, 0
2:
        .endm

        .section .debug_frame
.Lcie:  .4byte 2f - 1f
1:      .4byte 0xffffffff
        .byte 3, 0, 2, 0x7c, 14                 @ counts in halfwords, and in words downwards
        .byte 0x0c, 13, 0
        .byte 0x07, 7, 0x07, 13, 0x07, 14       @ r7, sp and lr are undefined
        .balign 4, 0
2:
        frame .Ltwice, .Ltwice_end, 0
        @ The frame is said to be gone for good after the first return.
        frame .Louter, .Louter_end, 0x41, 0x0e, 16, 0x84, 4, 0x85, 3, 0x8e, 1, 0x43, 0x0e, 0, 0xc4, 0xc5, 0xce
        frame .Lmain, .Lmain_end, 0x41, 0x0e, 8, 0x87, 2, 0x8e, 1
