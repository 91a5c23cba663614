/* An interrupt that uses an object comes at each cycle in turn of a task's call that uses the same one. */
#include "harness.h"

#define SYSTICK 15

static volatile bool hasInterrupted;
static void (*interruption)(void);

static void interruptOnce(void)
{
    SYST_CSR = SYST_CSR_CLKSOURCE;
    SCB_ICSR = BIT(25); /* PENDSTCLR, as a short count has run out again by now. */
    hasInterrupted = true;
    interruption();
}

/* Goes on until the interrupt comes after the call's end, or after so many cycles if the call waits for it. */
static void race(void (*call)(void), void (*inHwi)(void), void (*check)(void), unsigned mostCycles)
{
    interruption = inHwi;
    newHwi(SYSTICK, interruptOnce, 0x80, 0);
    letOthersRun();
    bool wasDuringCall = true;
    unsigned cycles = 1;
    for (; wasDuringCall && cycles < mostCycles; cycles++) {
        hasInterrupted = false;
        SYST_RVR = cycles;
        SYST_CVR = 0;
        SYST_CSR = SYST_CSR_ENABLE | SYST_CSR_TICKINT | SYST_CSR_CLKSOURCE;
        call();
        wasDuringCall = hasInterrupted;
        while (!hasInterrupted) {
        }
        check();
    }
    EXPECT(cycles > 30);
}

static unsigned runs;

static void post(void)
{
    Semaphore_post(staticSemaphore);
}

static void pendForAWhile(void)
{
    EXPECT(Semaphore_pend(staticSemaphore, 1000));
}

static void checkNothingLeft(void)
{
    EXPECT_EQUAL(Semaphore_getCount(staticSemaphore), 0);
    EXPECT_EQUAL(lengthOf(&staticSemaphore->pendQ), 0);
    EXPECT_EQUAL(lengthOf(&Clock_module.clockQ), 1);
    EXPECT_EQUAL(Task_module.curSet, BIT(TESTER) | BIT(0));
}

CASE("a post is not missed by a task on its way into a wait")
{
    race(pendForAWhile, post, checkNothingLeft, 1000);
}

static void countPosts(void)
{
    for (;; runs++)
        Semaphore_pend(staticSemaphore, BIOS_WAIT_FOREVER);
}

static void checkTwoRuns(void)
{
    EXPECT_EQUAL(runs, 2);
    EXPECT(!Task_module.locked && !Swi_module.locked && Swi_module.curSet == 0);
    runs = 0;
}

CASE("a post is not missed during a switch to its waiter, or back")
{
    newTask(countPosts, HIGHER, 0);
    race(post, post, checkTwoRuns, 2000);
}

static Swi_Handle swis[2];

static void postFirstSwi(void)
{
    Swi_post(swis[0]);
}

static void postSecondSwi(void)
{
    Swi_post(swis[1]);
}

CASE("a Swi is not missed while another is posted or run, nor the task that they wake")
{
    newTask(countPosts, HIGHER, 0);
    swis[0] = newSwi(post, 1, 0);
    swis[1] = newSwi(post, 1, 0);
    race(postFirstSwi, postSecondSwi, checkTwoRuns, 2000);
}

static void sendOne(void)
{
    EXPECT(Mailbox_post(staticMailbox, "task", BIOS_NO_WAIT));
}

static void sendAnother(void)
{
    EXPECT(Mailbox_post(staticMailbox, "hwi.", BIOS_NO_WAIT));
}

static void checkBothMessages(void)
{
    char first[5], second[5];
    EXPECT_EQUAL(Mailbox_getNumPendingMsgs(staticMailbox), 2);
    Mailbox_pend(staticMailbox, first, BIOS_NO_WAIT);
    Mailbox_pend(staticMailbox, second, BIOS_NO_WAIT);
    EXPECT_EQUAL(first[0] + second[0], 't' + 'h');
    EXPECT_EQUAL(lengthOf(&staticMailbox->freeQue), 2);
}

CASE("two posts to a mailbox get a slot each")
{
    race(sendOne, sendAnother, checkBothMessages, 2000);
}

static Queue_Struct queue = EMPTY_QUEUE(queue), elems[2];

static void putFirst(void)
{
    Queue_put(&queue, &elems[0]);
    Queue_put(&queue, Queue_get(&queue));
}

static void putSecond(void)
{
    Queue_put(&queue, &elems[1]);
}

static void checkBothElements(void)
{
    EXPECT_EQUAL(lengthOf(&queue), 2);
    queue = (Queue_Struct)EMPTY_QUEUE(queue);
}

CASE("Queue_put and Queue_get are atomic")
{
    race(putFirst, putSecond, checkBothElements, 2000);
}

static Clock_Handle later, sooner;

static void startLater(void)
{
    Clock_start(later);
}

static void startSooner(void)
{
    Clock_start(sooner);
}

static void checkTimerIsForSooner(void)
{
    EXPECT_EQUAL(Clock_module.nextScheduledTick, sooner->currTimeout);
    later->active = sooner->active = false;
    knl(Clock_scheduleNextTick__E)(5000, Timer_getCurrentTick(&Timer_rtc, true) + 5000);
}

CASE("of two Clocks that are started together, the timer is set for the sooner")
{
    later = newClock(noteArgument, 2000, 0, 'l');
    sooner = newClock(noteArgument, 1000, 0, 's');
    race(startLater, startSooner, checkTimerIsForSooner, 2000);
}
