#include "harness.h"

static Semaphore_Handle semaphore;

static void pendAndNote(UArg name)
{
    EXPECT(Semaphore_pend(semaphore, BIOS_WAIT_FOREVER));
    note(name);
}

static void pendBriefly(UArg name)
{
    note(Semaphore_pend(semaphore, 200) ? name : '-');
}

CASE("a counting semaphore counts")
{
    semaphore = Semaphore_create(2, NULL, NULL);
    EXPECT(semaphore->event == NULL && semaphore->eventId == 1 && semaphore->mode == Semaphore_Mode_COUNTING);
    Semaphore_post(semaphore);
    EXPECT_EQUAL(Semaphore_getCount(semaphore), 3);
    EXPECT_EQUAL(Semaphore_pend(semaphore, BIOS_NO_WAIT), true);
    EXPECT_EQUAL(Semaphore_pend(semaphore, 100), true);
    EXPECT_EQUAL(Semaphore_pend(semaphore, BIOS_WAIT_FOREVER), true);
    EXPECT_EQUAL(Semaphore_pend(semaphore, BIOS_NO_WAIT), false);
    EXPECT_EQUAL(Semaphore_getCount(semaphore), 0);
    EXPECT_EQUAL(lengthOf(&Clock_module.clockQ), 1);
    Semaphore_delete(&semaphore);
    EXPECT_EQUAL(semaphore, NULL);
    EXPECT_EQUAL(freeHeap(), HEAP_SIZE);
}

CASE("a binary semaphore holds one post")
{
    semaphore = newSemaphore(0, Semaphore_Mode_BINARY);
    Semaphore_post(semaphore);
    Semaphore_post(semaphore);
    EXPECT(Semaphore_pend(semaphore, BIOS_NO_WAIT));
    EXPECT(!Semaphore_pend(semaphore, BIOS_NO_WAIT));
    Semaphore_destruct(semaphore);
}

CASE("a binary semaphore that is made with a count above 1")
{
    semaphore = newSemaphore(3, Semaphore_Mode_BINARY);
    EXPECT_EQUAL(Semaphore_getCount(semaphore), 3);
    EXPECT(Semaphore_pend(semaphore, BIOS_NO_WAIT));
    EXPECT_EQUAL(Semaphore_getCount(semaphore), 2);
    Semaphore_post(semaphore);
    EXPECT_EQUAL(Semaphore_getCount(semaphore), 1);
}

CASE("a count has 16 bits")
{
    semaphore = newSemaphore(0xFFFE, Semaphore_Mode_COUNTING);
    Semaphore_post(semaphore);
    EXPECT_EQUAL(Semaphore_getCount(semaphore), 0xFFFF);
    Semaphore_post(semaphore);
    EXPECT_EQUAL(Semaphore_getCount(semaphore), 0);
}

CASE("a pend times out, and leaves nothing behind")
{
    semaphore = newSemaphore(0, Semaphore_Mode_COUNTING);
    const uint32_t start = Clock_getTicks();
    EXPECT_EQUAL(Semaphore_pend(semaphore, 500), false);
    EXPECT_ELAPSED(start, 500);
    EXPECT_EQUAL(lengthOf(&semaphore->pendQ), 0);
    EXPECT_EQUAL(lengthOf(&Clock_module.clockQ), 1);
    EXPECT_EQUAL(tester->pendElem, NULL);
    Semaphore_post(semaphore);
    EXPECT_EQUAL(Semaphore_getCount(semaphore), 1);
}

CASE("a post ends a timed wait, whose time-out then never comes")
{
    semaphore = newSemaphore(0, Semaphore_Mode_COUNTING);
    Clock_start(newClock(Semaphore_post, 100, 0, (UArg)semaphore));
    uint32_t start = Clock_getTicks();
    EXPECT_EQUAL(Semaphore_pend(semaphore, 300), true);
    EXPECT_WITHIN(Clock_getTicks() - start, 90, 100 + LATENESS);
    start = Clock_getTicks();
    Task_sleep(1000);
    EXPECT_ELAPSED(start, 1000);
}

CASE("a waiter's record names its task, its Clock and its state")
{
    semaphore = newSemaphore(0, Semaphore_Mode_COUNTING);
    Task_Handle timed = newTask(pendBriefly, HIGHER, 'a');
    Task_Handle patient = newTask(pendAndNote, HIGHER, 'b');
    EXPECT_EQUAL(semaphore->pendQ.next, timed->pendElem);
    EXPECT_EQUAL(semaphore->pendQ.prev, patient->pendElem);
    EXPECT_EQUAL(timed->pendElem->task, timed);
    EXPECT_EQUAL(timed->pendElem->clock->timeout, 200);
    EXPECT_EQUAL(patient->pendElem->clock, NULL);
    EXPECT_EQUAL(*(uint8_t *)(timed->pendElem + 1), 2);
    EXPECT_EQUAL(*(uint8_t *)(patient->pendElem + 1), 3);
    EXPECT_EQUAL(patient->mode, Task_Mode_BLOCKED);
}

/* The ROM's kernel was built without Semaphore.supportsPriority, so the last two modes are as the first two. */
CASE("waiters are served in the order that they came, in every mode")
{
    for (Semaphore_Mode mode = Semaphore_Mode_COUNTING; mode <= Semaphore_Mode_BINARY_PRIORITY; mode++) {
        semaphore = newSemaphore(0, mode);
        newTask(pendAndNote, HIGHER, 'a');
        newTask(pendAndNote, HIGHEST, 'b');
        for (int i = 0; i < 4; i++) {
            Semaphore_post(semaphore);
            note('.');
        }
        EXPECT_NOTES("a.b...");
        EXPECT_EQUAL(Semaphore_getCount(semaphore), mode & Semaphore_Mode_BINARY ? 1 : 2);
    }
}

CASE("a post belongs to the waiter that it wakes, even before that runs")
{
    semaphore = newSemaphore(0, Semaphore_Mode_COUNTING);
    newTask(pendBriefly, LOWER, 'w');
    letOthersRun();
    Semaphore_post(semaphore);
    EXPECT(!Semaphore_pend(semaphore, BIOS_NO_WAIT));
    spinFor(300);
    letOthersRun();
    EXPECT_NOTES("w");
}

CASE("a waiter that has timed out gets no post, even before it runs")
{
    semaphore = newSemaphore(0, Semaphore_Mode_COUNTING);
    newTask(pendBriefly, LOWER, 'a');
    newTask(pendAndNote, LOWER, 'b');
    letOthersRun();
    spinFor(300);
    Semaphore_post(semaphore);
    letOthersRun();
    EXPECT_NOTES("-b");
    EXPECT_EQUAL(Semaphore_getCount(semaphore), 0);
}

static void postTwice(UArg name)
{
    EXPECT(!Semaphore_pend(semaphore, BIOS_NO_WAIT));
    Semaphore_post(semaphore);
    Semaphore_post(semaphore);
    EXPECT(Semaphore_pend(semaphore, BIOS_NO_WAIT));
    note(name);
}

CASE("a task that a Hwi or a Swi wakes runs when that has ended")
{
    semaphore = newSemaphore(0, Semaphore_Mode_COUNTING);
    newTask(pendAndNote, HIGHER, 'a');
    newHwi(INT_A, postTwice, 0x40, 'h');
    Hwi_post(INT_A);
    newTask(pendAndNote, HIGHER, 'b');
    Swi_post(newSwi(postTwice, 1, 's'));
    EXPECT_NOTES("hasb");
}

CASE("a post with interrupts locked switches tasks, and lets them in")
{
    semaphore = newSemaphore(0, Semaphore_Mode_COUNTING);
    newTask(pendAndNote, HIGHER, 'a');
    const unsigned key = Hwi_disable();
    Semaphore_post(semaphore);
    note('t');
    EXPECT_EQUAL(SPECIAL_REGISTER(basepri), 0);
    Hwi_restore(key);
    EXPECT_NOTES("at");
}

static void useSemaphoreInMain(void)
{
    semaphore = newSemaphore(2, Semaphore_Mode_COUNTING);
    EXPECT(Semaphore_pend(semaphore, BIOS_WAIT_FOREVER));
    EXPECT(Semaphore_pend(semaphore, 100));
    EXPECT(!Semaphore_pend(semaphore, BIOS_NO_WAIT));
    Semaphore_post(semaphore);
    EXPECT_EQUAL(SPECIAL_REGISTER(basepri), INTERRUPTS_LOCKED);
}

CASE("main may take a free semaphore, with no task yet", .inMain = useSemaphoreInMain)
{
    EXPECT_EQUAL(Semaphore_getCount(semaphore), 1);
}

CASE("a semaphore for which there is no memory is not created")
{
    exhaustHeap(24);
    Error_Block *eb = newErrorBlock();
    EXPECT_EQUAL(Semaphore_create(0, NULL, eb), NULL);
    EXPECT_EQUAL(eb->id, E_MEMORY);
}
