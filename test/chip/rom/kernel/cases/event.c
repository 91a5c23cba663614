/* On the older dies these run the samples' event.c, which shows that their kernels support one in flash. */
#include "harness.h"

static Event_Handle event;

CASE("a pend consumes the bits that match, and no others")
{
    event = Event_create(NULL, NULL);
    Event_post(event, 0x17);
    EXPECT_EQUAL(Event_pend(event, 0, 0x09, BIOS_NO_WAIT), 0x01);
    EXPECT_EQUAL(Event_pend(event, 0x0A, 0, BIOS_NO_WAIT), 0);
    EXPECT_EQUAL(Event_pend(event, 0x0A, 0x04, 100), 0x04);
    Event_post(event, 0x80000008);
    EXPECT_EQUAL(Event_pend(event, 0x0A, 0x80000000, BIOS_WAIT_FOREVER), 0x8000000A);
    EXPECT_EQUAL(event->postedEvents, 0x10);
    EXPECT_EQUAL(lengthOf(&Clock_module.clockQ), 1);
    Event_delete(&event);
    EXPECT_EQUAL(event, NULL);
    EXPECT_EQUAL(freeHeap(), HEAP_SIZE);
}

static void waitForBoth(UArg timeout)
{
    note('0' + Event_pend(event, 3, 4, timeout));
}

CASE("a task waits for all of one mask or any of the other")
{
    static Event_Struct constructed;
    event = &constructed;
    Event_construct(event, NULL);
    newTask(waitForBoth, HIGHER, BIOS_WAIT_FOREVER);
    Event_post(event, 1);
    Event_post(event, 8);
    note('.');
    Event_post(event, 2);
    newTask(waitForBoth, HIGHER, 500);
    Event_post(event, 5);
    Task_sleep(1000);
    EXPECT_NOTES(".34");
    EXPECT_EQUAL(event->postedEvents, 9);
    Event_destruct(event);
}

CASE("a pend times out with 0, and consumes nothing")
{
    event = Event_create(NULL, NULL);
    Event_post(event, 1);
    const uint32_t start = Clock_getTicks();
    EXPECT_EQUAL(Event_pend(event, 3, 0, 200), 0);
    EXPECT_ELAPSED(start, 200);
    EXPECT(event->postedEvents == 1 && tester->pendElem == NULL);
    EXPECT_EQUAL(lengthOf(&event->pendQ), 0);
    EXPECT_EQUAL(lengthOf(&Clock_module.clockQ), 1);
}

static void postFromInterrupt(UArg bits)
{
    Event_post(event, bits);
    note('h');
}

CASE("a Hwi may post, and a task that waits may be deleted")
{
    event = Event_create(NULL, NULL);
    newHwi(INT_A, postFromInterrupt, 0x40, 4);
    newTask(waitForBoth, HIGHER, 500);
    Hwi_post(INT_A);
    Task_destruct(newTask(waitForBoth, HIGHER, 500));
    EXPECT_EQUAL(lengthOf(&Clock_module.clockQ), 1);
    Hwi_post(INT_A);
    EXPECT_NOTES("h4h");
    EXPECT_EQUAL(event->postedEvents, 4);
}

#if CC26X0R2
CASE("a semaphore keeps an event's bit in step with its count")
{
    event = Event_create(NULL, NULL);
    Semaphore_Params params;
    Semaphore_Params_init(&params);
    params.event = event;
    params.eventId = 0x20;
    Semaphore_Handle semaphore = Semaphore_create(1, &params, NULL);
    EXPECT_EQUAL(event->postedEvents, 0x20);
    Semaphore_post(semaphore);
    EXPECT_EQUAL(Event_pend(event, 0, ~0u, BIOS_NO_WAIT), 0x20);
    Semaphore_pend(semaphore, BIOS_NO_WAIT);
    EXPECT_EQUAL(event->postedEvents, 0x20);
    Semaphore_pend(semaphore, BIOS_NO_WAIT);
    EXPECT_EQUAL(event->postedEvents, 0);

    Clock_start(newClock(Semaphore_post, 100, 0, (UArg)semaphore));
    EXPECT_EQUAL(Event_pend(event, 0, ~0u, BIOS_WAIT_FOREVER), 0x20);
    EXPECT_EQUAL(Semaphore_getCount(semaphore), 1);
    Semaphore_delete(&semaphore);
}

CASE("a mailbox has an event for its reader, and one for its writer")
{
    event = Event_create(NULL, NULL);
    Mailbox_Params params;
    Mailbox_Params_init(&params);
    params.readerEvent = params.writerEvent = event;
    params.writerEventId = 2;
    Mailbox_Handle mailbox = Mailbox_create(1, 1, &params, NULL);
    char message = 'm';
    EXPECT_EQUAL(event->postedEvents, 2);
    Mailbox_post(mailbox, &message, BIOS_NO_WAIT);
    EXPECT_EQUAL(event->postedEvents, 1);
    Mailbox_pend(mailbox, &message, BIOS_NO_WAIT);
    EXPECT_EQUAL(event->postedEvents, 2);
}

CASE("Event's inner functions")
{
    Event_Params params;
    knl(Event_Params__init__S)(&params, NULL, sizeof params, sizeof params.common);
    EXPECT(params.size == sizeof params && params.instance == &params.common);
    Event_Struct object;
    event = memset(&object, 0xA5, sizeof object);
    knl(Event_Instance_init__E)(event, &params);
    knl(Event_sync__E)(event, 3, 2);
    knl(Event_sync__E)(event, 1, 0);
    EXPECT_EQUAL(knl(Event_checkEvents__I)(event, 3, 0), 0);
    EXPECT_EQUAL(knl(Event_checkEvents__I)(event, 0, 3), 2);

    Task_Handle waiter = newTask(waitForBoth, HIGHER, 5000);
    Clock_start(newClock((void (*)())knl(Event_pendTimeout__I), 10, 0, (UArg)waiter->pendElem));
    letOthersRun();
    EXPECT_NOTES("0");
    knl(Event_Object__destruct__S)(event);

    event = Event_create(NULL, NULL);
    knl(Event_Object__delete__S)(&event);
    EXPECT(event == NULL && freeHeap() == HEAP_SIZE);
}
#else
CASE("a semaphore pays no heed to an event")
{
    event = Event_create(NULL, NULL);
    Semaphore_Params params;
    Semaphore_Params_init(&params);
    params.event = event;
    Semaphore_post(Semaphore_create(1, &params, NULL));
    EXPECT_EQUAL(event->postedEvents, 0);
}
#endif
