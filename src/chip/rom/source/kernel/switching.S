/*
 * Whatever changes stacks or modes.
 *
 * Swis and the task scheduler must not run in a handler, where they would hold off other interrupts, and tasks must all
 * switch in the same way, by a call. So an interrupt of thread mode goes like this:
 *
 *   1. Hwi_dispatch runs the Hwi, with both schedulers locked.
 *   2. It leaves the handler through a frame of its own making. The frame that the core pushed stays where it is.
 *   3. In thread mode it runs Swis, and then the task scheduler on the interrupted stack. Other tasks may run for long.
 *   4. Only an exception return can restore all of a frame. So it raises PendSV, whose handler drops its own frame and
 *      returns through the first one.
 */
#include "assembly.h"

/* The frame that the core pushes. */
#define FRAME_R0 0
#define FRAME_PC 24
#define FRAME_SIZE 32
#define XPSR_THUMB 0x01000000

#define RETURN_TO_PSP 4
#define RETURN_TO_THREAD 8
#define RETURN_TO_THREAD_ON_MSP 0xfffffff9
#define CONTROL_PSP 2

/* Puts the stack pointer that has the frame of the exception being handled into `register`. */
.macro FIND_FRAME register
  tst lr, #RETURN_TO_PSP
  ite eq
  moveq \register, sp
  mrsne \register, psp
.endm

.macro SELECT_STACK control, scratch
  movs \scratch, #\control
  msr control, \scratch
  isb
.endm

/* Tells a debugger that the caller is the interrupted code, whose frame the stack pointer is at. */
.macro CFI_INTERRUPTED
  .cfi_signal_frame
  .cfi_return_column pc
  .cfi_def_cfa sp, FRAME_SIZE
  .cfi_offset r0, -32
  .cfi_offset r1, -28
  .cfi_offset r2, -24
  .cfi_offset r3, -20
  .cfi_offset r12, -16
  .cfi_offset lr, -12
  .cfi_offset pc, -8
  /* The value of sp is the CFA, plus 4 if bit 9 of the saved xPSR says that the frame was padded. */
  .cfi_escape 0x16, 13, 9, 0x12, 0x34, 0x1c, 0x06, 0x37, 0x25, 0x34, 0x1a, 0x22
.endm

/* The vector of every dispatched interrupt. A sparse table's slot passes the Hwi in r3. */
FUNCTION Hwi_dispatch
  mrs r1, basepri
  movs r0, #LOCKED_PRIORITY
  msr basepri, r0
  FIND_FRAME r2
  ldr r0, [r2, #FRAME_PC]
  push {r1, lr}
  .cfi_def_cfa_offset 8
  .cfi_offset lr, -4
  bl Hwi_dispatchC
  ldr r1, [sp, #4]
  tst r1, #RETURN_TO_THREAD
  bne 1f

  bl Hwi_restoreNested
  ldr r1, [sp]
  msr basepri, r1
  pop {r1, pc}

1:
  sub sp, #FRAME_SIZE
  .cfi_adjust_cfa_offset FRAME_SIZE
  str r0, [sp, #FRAME_R0]
  ldr r0, =Hwi_runSwis
  bic r0, #1
  mov r1, #XPSR_THUMB
  strd r0, r1, [sp, #FRAME_PC]
  mov r0, #RETURN_TO_THREAD_ON_MSP
  bx r0
END Hwi_dispatch

/* Step 3. r0 has the keys, and the system stack the interrupted BASEPRI and the exception's return value. */
FUNCTION Hwi_runSwis
  .cfi_def_cfa_offset 8
  .cfi_offset lr, -4
  push {r0, r1}
  .cfi_def_cfa_offset 16
  bl Hwi_doSwiRestore
  pop {r0, r1, r2, lr}
  .cfi_def_cfa_offset 0
  .cfi_restore lr
  tst lr, #RETURN_TO_PSP
  beq.w Hwi_runTasks
  SELECT_STACK CONTROL_PSP, r1
  .cfi_undefined lr
  b.w Hwi_runTasks
END Hwi_runSwis

/* The stack pointer is at the interrupted frame. r0 has the keys, and r2 the interrupted BASEPRI. */
FUNCTION Hwi_runTasks
  CFI_INTERRUPTED
  push {r2}
  .cfi_adjust_cfa_offset 4
  bl Hwi_doTaskRestore
  pop {r0}
  .cfi_adjust_cfa_offset -4
  /* Step 4. PendSV has the highest of the locked priorities and the lowest number, so no Hwi can get in ahead of it. */
  ldr r1, =CPU_SCS_ICSR
  mov r2, #CPU_SCS_ICSR_PENDSVSET
  str r2, [r1]
  msr basepri, r0
  isb
  b .
END Hwi_runTasks

FUNCTION Hwi_pendSV
  FIND_FRAME r2
  add r2, #FRAME_SIZE
  ite eq
  moveq sp, r2
  msrne psp, r2
  bx lr
END Hwi_pendSV

FUNCTION Hwi_return
  bx lr
END Hwi_return

/* The vector of the faults. Handlers in flash expect r4 to r11 just below the frame, on whichever stack that is. */
FUNCTION Hwi_excHandlerAsm
  FIND_FRAME r0
  mov r1, lr
  sub sp, #32
  .cfi_def_cfa_offset 32
  stmdb r0!, {r4-r11}
  push {r0, lr}
  .cfi_def_cfa_offset 40
  .cfi_offset lr, -36
  bl ti_sysbios_family_arm_m3_Hwi_excHandler__I
  pop {r0, lr}
  .cfi_def_cfa_offset 32
  .cfi_restore lr
  ldmia r0, {r4-r11}
  add sp, #32
  .cfi_def_cfa_offset 0
  bx lr
END Hwi_excHandlerAsm

/* Goes on with the present stack as the process stack, and starts the system stack afresh at r0. */
FUNCTION Hwi_initStacks
  mov r1, sp
  msr psp, r1
  SELECT_STACK CONTROL_PSP, r1
  msr msp, r0
  bx lr
END Hwi_initStacks

FUNCTION Hwi_switchAndRunFunc
  /* Otherwise gdb takes a caller on a lower stack for a sign of damage. */
  .cfi_signal_frame
  mrs r1, control
  tst r1, #CONTROL_PSP
  it eq
  bxeq r0
  push {r4, lr}
  .cfi_def_cfa_offset 8
  .cfi_offset r4, -8
  .cfi_offset lr, -4
  mov r4, sp
  .cfi_def_cfa_register r4
  SELECT_STACK 0, r1
  blx r0
  SELECT_STACK CONTROL_PSP, r1
  pop {r4, pc}
END Hwi_switchAndRunFunc

/* Saves this task's context at r0, and takes up the one at r1. Its second half has an entry of its own. */
FUNCTION TaskSupport_swap
  push {r4-r11, lr}
  .cfi_def_cfa_offset 36
  .cfi_offset lr, -4
  str.w sp, [r0]
END TaskSupport_swap

FUNCTION Task_swapReturn
  .cfi_def_cfa_offset 36
  .irp n, 4, 5, 6, 7, 8, 9, 10, 11
  .cfi_offset r\n, 4 * \n - 52
  .endr
  .cfi_offset lr, -4
  ldr.w sp, [r1]
  pop {r4-r11, pc}
END Task_swapReturn

/* Where a task begins, with its FirstFrame in r4 to r8. It has no caller. */
FUNCTION TaskSupport_glue
  .cfi_undefined lr
  blx r7
  mov r0, r4
  mov r1, r5
  blx r6
  blx r8
  b .
END TaskSupport_glue
