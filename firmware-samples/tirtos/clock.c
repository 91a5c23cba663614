/* The clock's Swi. There is no interrupt for each tick: the timer is set for the next tick at which a Clock is due. */
#include "kernel.h"

#define TICK_MODE_DYNAMIC 1

/* Calls the Clocks that are due at this tick, if asked to, and says how many ticks later the next one is. */
uint32_t Clock_walkQueueDynamic(Bool service, uint32_t tick) KNL(Clock_walkQueueDynamic__E);
void Clock_scheduleNextTick(uint32_t distance, uint32_t tick) KNL(Clock_scheduleNextTick__E);

static void doNothing(UArg arg)
{
    (void)arg;
}

/* The CC2640R2's Clock_stop starts this, to have the timer set afresh. */
Clock_Struct ti_sysbios_knl_Clock_Object__table__V = {
    .elem = { &Clock_module.clockQ, &Clock_module.clockQ },
    .timeout = 1,
    .fxn = doNothing,
};
const Clock_Handle ti_sysbios_knl_Clock_triggerClock__C = &ti_sysbios_knl_Clock_Object__table__V;

Clock_Module_State Clock_module = {
    .timer = &Timer_rtc,
    .swi = &Swi_table[0],
    .numTickSkip = 1,
    .nextScheduledTick = 1,
    .clockQ = { &ti_sysbios_knl_Clock_Object__table__V.elem, &ti_sysbios_knl_Clock_Object__table__V.elem },
};

const uint8_t ti_sysbios_knl_Clock_tickMode__C = TICK_MODE_DYNAMIC;
const uint32_t ti_sysbios_knl_Clock_tickPeriod__C = Clock_tickPeriod;
const uint32_t ti_sysbios_knl_Clock_serviceMargin__C = 0;

void Clock_doTick(UArg arg)
{
    (void)arg;
    Swi_post(Clock_module.swi);
}

/* Calls the Clocks that are due at a tick, with interrupts let in, and gives the next tick to serve. */
static uint32_t serve(uint32_t tick, unsigned hwiKey)
{
    Clock_module.startDuringWorkFunc = false;
    Hwi_restore(hwiKey);
    uint32_t distance = Clock_walkQueueDynamic(true, tick);
    Hwi_disable();

    /* The walk may already have passed a Clock that was started meanwhile. */
    if (Clock_module.startDuringWorkFunc)
        distance = Clock_walkQueueDynamic(false, tick);
    Clock_module.ticks = tick;
    return tick + (distance < Clock_module.maxSkippable ? distance : Clock_module.maxSkippable);
}

void Clock_workFuncDynamic(UArg arg0, UArg arg1)
{
    (void)arg0;
    (void)arg1;
    const unsigned key = Hwi_disable();
    Clock_module.inWorkFunc = true;

    uint32_t due = Clock_module.nextScheduledTick;
    int32_t remaining;
    while ((remaining = due - Timer_getCurrentTick(Clock_module.timer, true)) <= 0)
        due = serve(due, key);
    Clock_scheduleNextTick(remaining, due);

    Clock_module.inWorkFunc = false;
    Clock_module.ticking = true;
    Hwi_restore(key);
}

UNLESS_IN_ROM void Clock_stop(Clock_Handle clock)
{
    clock->active = false;
}
