/* Events, for the dies that do not have them in ROM. */
#include "kernel.h"

typedef enum { TIMED_OUT, POSTED, WAITING_FOR_A_TIME, WAITING_FOR_EVER } PendState;

typedef struct {
    Task_PendElem pend;
    volatile PendState state;
    unsigned consumed, andMask, orMask;
} Waiter;

extern const Core_ObjDesc Event_desc KNL(Event_Object__DESC__C);

static Event_Handle initialise(Event_Handle event)
{
    *event = (Event_Struct){ .pendQ = EMPTY_QUEUE(event->pendQ) };
    return event;
}

UNLESS_IN_ROM Event_Handle Event_create(const Event_Params *params, Error_Block *eb)
{
    Event_Params resolved;
    Event_Handle event = Core_createObject(&Event_desc, NULL, &resolved, params, 0, eb);
    return event == NULL ? NULL : initialise(event);
}

UNLESS_IN_ROM void Event_construct(Event_Struct *event, const Event_Params *params)
{
    Event_Params resolved;
    initialise(Core_constructObject(&Event_desc, event, &resolved, params, 0, NULL));
}

UNLESS_IN_ROM void Event_delete(Event_Handle *event)
{
    Core_deleteObject(&Event_desc, *event, NULL, -1, false);
    *event = NULL;
}

UNLESS_IN_ROM void Event_destruct(Event_Struct *event)
{
    (void)event;
}

/* Takes the bits that satisfy a waiter, if there are any. Interrupts are locked out. */
static bool consume(Event_Handle event, Waiter *waiter)
{
    const unsigned posted = event->postedEvents;
    const bool hasAll = (posted & waiter->andMask) == waiter->andMask;
    waiter->consumed = (posted & waiter->orMask) | (hasAll ? waiter->andMask : 0);
    event->postedEvents = posted & ~waiter->consumed;
    return waiter->consumed != 0;
}

static void wake(Waiter *waiter, PendState why, unsigned hwiKey)
{
    waiter->state = why;
    Queue_remove(&waiter->pend.qElem);
    if (waiter->pend.clock != NULL)
        waiter->pend.clock->active = false;
    Task_unblockI(waiter->pend.task, hwiKey);
}

static void timeOut(UArg arg)
{
    Waiter *waiter = (Waiter *)arg;
    const unsigned key = Hwi_disable();
    if (waiter->state == WAITING_FOR_A_TIME)
        wake(waiter, TIMED_OUT, key);
    Hwi_restore(key);
}

UNLESS_IN_ROM unsigned Event_pend(Event_Handle event, unsigned andMask, unsigned orMask, uint32_t timeout)
{
    Waiter waiter = { .pend.task = Task_self(), .state = WAITING_FOR_EVER, .andMask = andMask, .orMask = orMask };
    Clock_Struct clock;
    const unsigned hwiKey = Hwi_disable();
    if (consume(event, &waiter) || timeout == BIOS_NO_WAIT) {
        Hwi_restore(hwiKey);
        return waiter.consumed;
    }

    const unsigned taskKey = Task_disable();
    if (timeout != BIOS_WAIT_FOREVER) {
        waiter.state = WAITING_FOR_A_TIME;
        waiter.pend.clock = &clock;
        Clock_addI(&clock, timeOut, timeout, (UArg)&waiter);
        Clock_startI(&clock);
    }
    Queue_enqueue(&event->pendQ, &waiter.pend.qElem);
    waiter.pend.task->pendElem = &waiter.pend;
    Task_blockI(waiter.pend.task);
    Hwi_restore(hwiKey);
    Task_restore(taskKey);

    /* Other tasks have run, and the wait is over. */
    Hwi_disable();
    if (waiter.pend.clock != NULL)
        Clock_removeI(&clock);
    waiter.pend.task->pendElem = NULL;
    Hwi_restore(hwiKey);
    return waiter.consumed;
}

UNLESS_IN_ROM void Event_post(Event_Handle event, unsigned bits)
{
    const unsigned taskKey = Task_disable();
    const unsigned hwiKey = Hwi_disable();
    event->postedEvents |= bits;
    Waiter *waiter = Queue_head(&event->pendQ);
    if (!Queue_empty(&event->pendQ) && consume(event, waiter))
        wake(waiter, POSTED, hwiKey);
    Hwi_restore(hwiKey);
    Task_restore(taskKey);
}

/* Only the CC2640R2's semaphores can post an event. */
__attribute__((weak)) void Event_sync(Event_Handle event, unsigned bits, unsigned count) KNL(Event_sync__E);
void (*const ti_sysbios_knl_Semaphore_eventPost__C)(Event_Handle, unsigned) = Event_post;
void (*const ti_sysbios_knl_Semaphore_eventSync__C)(Event_Handle, unsigned, unsigned) = Event_sync;
