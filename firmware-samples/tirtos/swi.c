/* The Swi module's state, and triggers, which are not in ROM. */
#include "kernel.h"

#define READY(priority) EMPTY_QUEUE(Swi_readyQ[priority])
Queue_Struct Swi_readyQ[] = { READY(0), READY(1), READY(2), READY(3), READY(4), READY(5), READY(6), READY(7) };

Swi_Module_State Swi_module = { .locked = true, .readyQ = Swi_readyQ };
const unsigned ti_sysbios_knl_Swi_numPriorities__C = SWI_PRIORITIES;

void Swi_or(Swi_Handle swi, unsigned mask)
{
    __atomic_fetch_or(&swi->trigger, mask, __ATOMIC_RELAXED);
    Swi_post(swi);
}

void Swi_inc(Swi_Handle swi)
{
    __atomic_fetch_add(&swi->trigger, 1, __ATOMIC_RELAXED);
    Swi_post(swi);
}

void Swi_andn(Swi_Handle swi, unsigned mask)
{
    const unsigned before = __atomic_fetch_and(&swi->trigger, ~mask, __ATOMIC_RELAXED);
    if (before != 0 && (before & ~mask) == 0)
        Swi_post(swi);
}

void Swi_dec(Swi_Handle swi)
{
    const unsigned key = Hwi_disable();
    const unsigned before = swi->trigger;
    if (before > 0)
        swi->trigger--;
    Hwi_restore(key);
    if (before == 1)
        Swi_post(swi);
}

unsigned Swi_getTrigger(void)
{
    return Swi_module.curTrigger;
}

Swi_Handle Swi_self(void)
{
    return Swi_module.curSwi;
}
