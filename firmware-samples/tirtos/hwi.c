/* The Hwi module's state and settings, and the system stack. */
#include "kernel.h"

#define CCR_STKALIGN BIT(9)
#define BOTH_SCHEDULERS_LOCKED 0x101

__attribute__((section(".ram_vectors"))) static void (*vectors[EXCEPTION_COUNT])(void);
__attribute__((section(".stack"), aligned(8))) static char systemStack[SYSTEM_STACK_SIZE];
Hwi_Handle ti_sysbios_family_arm_m3_Hwi_dispatchTable[EXCEPTION_COUNT];

/* One of each for each core. */
static Bool exceptionActive[1];
static void *exceptionContext[1], *exceptionStack[1];

Hwi_Module_State Hwi_module = {
    .excActive = exceptionActive,
    .excContext = exceptionContext,
    .excStack = exceptionStack,
    .isrStackBase = systemStack,
    .isrStackSize = sizeof systemStack,
    .vectorTableBase = vectors,
    .swiTaskKeys = BOTH_SCHEDULERS_LOCKED,
    .dispatchTable = ti_sysbios_family_arm_m3_Hwi_dispatchTable,
};

const uint16_t ti_sysbios_family_arm_m3_Hwi_Module__id__C = ID_HWI;
const int ti_sysbios_family_arm_m3_Hwi_NUM_INTERRUPTS__C = EXCEPTION_COUNT;
const unsigned ti_sysbios_family_arm_m3_Hwi_numSparseInterrupts__C = 0;
const unsigned ti_sysbios_family_arm_m3_Hwi_priGroup__C = 0;
const uint32_t ti_sysbios_family_arm_m3_Hwi_ccr__C = CCR_STKALIGN;

/* An interrupt that has no Hwi is taken for a fault. With no function for faults, the ROM stops in a loop. */
void (*const ti_sysbios_family_arm_m3_Hwi_nullIsrFunc__C)(void) = Hwi_excHandlerAsm;
void (*const ti_sysbios_family_arm_m3_Hwi_excHandlerFunc__C)(uint32_t *frame, uint32_t lr) = NULL;

void Hwi_post(unsigned intNum)
{
    irq_pend(intNum - 16);
}
