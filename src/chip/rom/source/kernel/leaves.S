/*
 * Small functions that applications call all the time. They may change only the first few registers (see entries.txt),
 * and use no stack. A C compiler cannot be held to that.
 */
#include "assembly.h"

/* Offsets in the structures of the C files. */
#define NEXT 0
#define PREV 4
#define LOCKED 0
#define CUR_TASK 16
#define CLOCK_TIMER 8
#define THREAD_TYPE 20
#define RTS_DONE_FLAG 6

.macro RETURN name
  bx lr
END \name
.endm

/* Returns a variable or constant. */
.macro GETTER name, address, load=ldr
FUNCTION \name
  ldr r0, =\address
  \load r0, [r0]
RETURN \name
.endm

GETTER Task_self, Task_module+CUR_TASK
GETTER Clock_getTimerHandle, Clock_module+CLOCK_TIMER
GETTER Memory_getMaxDefaultTypeAlign, Memory_module
GETTER TaskSupport_getStackAlignment, TaskSupport_stackAlignment
GETTER Startup_rtsDone, Startup_module+RTS_DONE_FLAG, ldrh

/* Sets BASEPRI, and returns what it was. */
.macro SWAP_BASEPRI name, priority
FUNCTION \name
  movs r1, #\priority
  mrs r0, basepri
  msr basepri, r1
RETURN \name
.endm

SWAP_BASEPRI Hwi_disable, LOCKED_PRIORITY
SWAP_BASEPRI Hwi_enable, 0

FUNCTION Hwi_startup
  movs r0, #0
  b.w Hwi_restore
END Hwi_startup

FUNCTION Hwi_restore
  msr basepri, r0
RETURN Hwi_restore

/*
 * Returns non-zero if the interrupt was enabled before. Of the core's exceptions only SysTick can be disabled.
 * `bank` is the NVIC's first register that enables or disables, and both kinds read alike.
 */
.macro SET_ENABLED name, bank, change
FUNCTION \name
  movs r1, #LOCKED_PRIORITY
  mrs r3, basepri
  msr basepri, r1
  subs r0, #16
  blo 1f
  lsrs r1, r0, #5
  ldr r2, =\bank
  add r2, r2, r1, lsl #2
  and r0, #31
  movs r1, #1
  lsls r1, r0
  ldr r0, [r2]
  str r1, [r2]
  ands r0, r1
  b 2f
1:
  adds r0, #1
  mov r0, #0
  bne 2f
  ldr r2, =CPU_SCS_STCSR
  ldr r0, [r2]
  \change r1, r0, #CPU_SCS_STCSR_TICKINT
  str r1, [r2]
  and r0, #CPU_SCS_STCSR_TICKINT
2:
  msr basepri, r3
RETURN \name
.endm

SET_ENABLED Hwi_enableInterrupt, CPU_SCS_NVIC_ISER0, orr
SET_ENABLED Hwi_disableInterrupt, CPU_SCS_NVIC_ICER0, bic

/* Exceptions below 4 have fixed priorities. The registers of those below 16 are apart from the interrupts'. */
FUNCTION Hwi_setPriority
  cmp r0, #16
  ite lo
  ldrlo r2, =CPU_SCS_SHPR1 - 4
  ldrhs r2, =CPU_SCS_NVIC_IPR0 - 16
  cmp r0, #4
  it hs
  strbhs r1, [r2, r0]
RETURN Hwi_setPriority

/* Locks a scheduler, and returns whether it was locked. */
.macro LOCK name, module
FUNCTION \name
  ldr r1, =\module
  movs r2, #1
  ldrh r0, [r1, #LOCKED]
  strh r2, [r1, #LOCKED]
RETURN \name
.endm

LOCK Task_disable, Task_module
LOCK Swi_disable, Swi_module

/* Makes r0 1 if it is 0, and otherwise 0. */
.macro IS_ZERO
  clz r0, r0
  lsrs r0, #5
.endm

FUNCTION Swi_enabled
  ldr r0, =Swi_module
  ldrh r0, [r0, #LOCKED]
  IS_ZERO
RETURN Swi_enabled

FUNCTION BIOS_setThreadType
  ldr r1, =BIOS_module
  mov r2, r0
  ldrb r0, [r1, #THREAD_TYPE]
  strb r2, [r1, #THREAD_TYPE]
RETURN BIOS_setThreadType

FUNCTION BIOS_getCpuFreq
  ldr r1, =BIOS_module
  ldm r1, {r1, r2}
  strd r1, r2, [r0]
RETURN BIOS_getCpuFreq

/* A time stamp is the RTC's seconds, with 16 bits of fraction. */
FUNCTION Timestamp_getFreq
  movs r1, #0
  str r1, [r0]
  mov r1, #1 << 16
  str r1, [r0, #4]
RETURN Timestamp_getFreq

FUNCTION Queue_empty
  ldr r1, [r0, #NEXT]
  subs r0, r1
  IS_ZERO
RETURN Queue_empty

FUNCTION Queue_enqueue
  ldr r2, [r0, #PREV]
  str r0, [r1, #NEXT]
  str r2, [r1, #PREV]
  str r1, [r2, #NEXT]
  str r1, [r0, #PREV]
RETURN Queue_enqueue

FUNCTION Queue_remove
  ldr r1, [r0, #NEXT]
  ldr r2, [r0, #PREV]
  str r1, [r2, #NEXT]
  str r2, [r1, #PREV]
RETURN Queue_remove

/* An empty queue gives itself. */
FUNCTION Queue_dequeue
  mov r1, r0
  ldr r0, [r1, #NEXT]
  ldr r2, [r0, #NEXT]
  str r2, [r1, #NEXT]
  str r1, [r2, #PREV]
RETURN Queue_dequeue
