#include "harness.h"

#define AON_RTC_SEC REG(0x40092008)
#define AON_RTC_SUBSEC REG(0x4009200C)
#define TICKS_PER_SECOND (1000000 / Clock_tickPeriod)

static Clock_Handle clock;
static uint32_t calls, calledAt[8];

static void record(void)
{
    calledAt[calls++ % COUNT(calledAt)] = Clock_getTicks();
}

#define EXPECT_CALL(index, start, ticks) EXPECT_WITHIN(calledAt[index] - (start), ticks, (ticks) + LATENESS)

static void checkSurroundings(UArg arg)
{
    EXPECT_EQUAL(arg, 0xC10C);
    EXPECT_EQUAL(BIOS_getThreadType(), BIOS_ThreadType_Swi);
    EXPECT_EQUAL(SPECIAL_REGISTER(basepri), 0);
    EXPECT(!Clock_isActive(clock));
    record();
}

CASE("a one-shot Clock calls its function once, from a Swi, and only after it is started")
{
    clock = newClock(checkSurroundings, 100, 0, 0xC10C);
    Task_sleep(200);
    EXPECT(calls == 0 && !Clock_isActive(clock));
    const uint32_t start = Clock_getTicks();
    Clock_start(clock);
    EXPECT(Clock_isActive(clock));
    EXPECT_WITHIN(clock->currTimeout - start, 100, 104);
    Task_sleep(500);
    EXPECT_EQUAL(calls, 1);
    EXPECT_CALL(0, start, 100);
}

CASE("a periodic Clock has its time-out first, and then keeps its period without drifting")
{
    Clock_Params params;
    Clock_Params_init(&params);
    params.period = 77;
    params.startFlag = true;
    const uint32_t start = Clock_getTicks();
    clock = Clock_create((Clock_FuncPtr)record, 300, &params, NULL);
    Task_sleep(400);
    EXPECT_CALL(0, start, 300);
    EXPECT_CALL(1, start, 377);
    Task_sleep(99 * 77);
    EXPECT_EQUAL(calls, 101);
    EXPECT_CALL(100 % COUNT(calledAt), start, 300 + 100 * 77);
    Clock_delete(&clock);
    Task_sleep(200);
    EXPECT(clock == NULL && calls == 101);
    EXPECT_EQUAL(freeHeap(), HEAP_SIZE);
}

CASE("a stopped or destructed Clock is not called, and the others still are")
{
    clock = newClock(noteArgument, 100, 100, 's');
    Clock_Handle destructed = newClock(noteArgument, 150, 0, 'd');
    Clock_start(clock);
    Clock_start(destructed);
    Clock_start(newClock(noteArgument, 200, 0, 'o'));
    Clock_stop(clock);
    Clock_stop(clock);
    Clock_destruct(destructed);
    EXPECT(!Clock_isActive(clock));
    Task_sleep(500);
    EXPECT_NOTES("o");
}

CASE("starting a Clock again counts afresh, from its present time-out")
{
    clock = newClock(record, 200, 0, 0);
    Clock_start(clock);
    Task_sleep(100);
    uint32_t start = Clock_getTicks();
    Clock_start(clock);
    Task_sleep(400);
    EXPECT_CALL(0, start, 200);

    Clock_setTimeout(clock, 30);
    start = Clock_getTicks();
    Clock_start(clock);
    Task_sleep(400);
    EXPECT_CALL(1, start, 30);
    EXPECT_EQUAL(calls, 2);
}

CASE("the timer is set earlier for a Clock that is due sooner, and not later for one that is not")
{
    letOthersRun();
    Clock_start(newClock(noteArgument, 3000, 0, 'b'));
    clock = newClock(noteArgument, 500, 0, 'a');
    Clock_start(clock);
    Clock_start(newClock(noteArgument, 4000, 0, 'c'));
    EXPECT_EQUAL(Clock_module.nextScheduledTick, clock->currTimeout);
    EXPECT_EQUAL(Clock_module.numTickSkip, 500);
    Task_sleep(5000);
    EXPECT_NOTES("abc");
}

static void startInMain(void)
{
    Clock_start(newClock(noteArgument, 200, 0, 'b'));
    Clock_start(newClock(noteArgument, 200, 0, 'c'));
    Clock_start(newClock(noteArgument, 1, 0, 'a'));
    Clock_start(newClock(record, 300, 0, 0));
    EXPECT_EQUAL(Clock_getTicks(), 0);
}

CASE("Clocks that main starts count from BIOS_start, and go in order if due together", .inMain = startInMain)
{
    Task_sleep(400);
    EXPECT_NOTES("abc");
    EXPECT_CALL(0, 0, 300);
}

static void restartItself(void)
{
    record();
    if (calls < 3)
        Clock_start(clock);
}

static void stopItself(void)
{
    note('s');
    Clock_stop(clock);
}

CASE("a Clock's function may start or stop it, or start one that the Swi has passed")
{
    clock = newClock(restartItself, 100, 0, 0);
    Clock_start(clock);
    Task_sleep(1000);
    EXPECT_EQUAL(calls, 3);
    EXPECT_CALL(2, calledAt[1], 100);

    clock = newClock(stopItself, 100, 100, 0);
    Clock_start(clock);
    Task_sleep(1000);
    EXPECT_NOTES("s");

    Clock_Handle earlier = newClock(record, 50, 0, 0);
    const uint32_t start = Clock_getTicks();
    Clock_start(newClock(Clock_start, 100, 0, (UArg)earlier));
    Task_sleep(1000);
    EXPECT_WITHIN(calledAt[3] - start, 150, 150 + 2 * LATENESS);
}

CASE("Clocks that fell due while interrupts were locked are all called, in order")
{
    letOthersRun();
    const unsigned key = Hwi_disable();
    Clock_start(newClock(noteArgument, 250, 0, 'o'));
    Clock_start(newClock(noteArgument, 100, 100, 'p'));
    spinFor(330);
    Clock_start(newClock(noteArgument, 30, 0, 'l'));
    Hwi_restore(key);
    EXPECT_NOTES("ppop");
    spinFor(50);
    EXPECT_NOTES("l");
}

#define BEFORE_WRAP (-500u)

static void jumpToBeforeWrap(void)
{
    const uint64_t count = BEFORE_WRAP * Timer_rtc.period64;
    AON_RTC_SEC = count >> 32;
    AON_RTC_SUBSEC = count;
    Clock_module.ticks = BEFORE_WRAP;
    Clock_module.nextScheduledTick = BEFORE_WRAP + 1;
}

CASE("Clocks and time-outs go on through the wrap of the tick count", .inMain = jumpToBeforeWrap)
{
    const uint32_t start = Clock_getTicks();
    EXPECT_WITHIN(start, BEFORE_WRAP, BEFORE_WRAP + 100);
    Clock_start(newClock(record, 200, 200, 0));
    EXPECT(!Semaphore_pend(staticSemaphore, 900));
    EXPECT_ELAPSED(start, 900);
    EXPECT_EQUAL(calls, 4);
    for (int i = 0; i < 4; i++)
        EXPECT_CALL(i, start, 200 * (i + 1));
}

CASE("a time-out may be longer than the timer can wait, and than half of the count")
{
    const uint32_t start = Clock_getTicks();
    EXPECT_EQUAL(Clock_module.maxSkippable, 3600 * TICKS_PER_SECOND);
    Task_sleep(0xC0000000);
    EXPECT_ELAPSED(start, 0xC0000000);
}

CASE("time stamps are the RTC's, at 65536 Hz")
{
    Types_FreqHz frequency;
    Timestamp_getFreq(&frequency);
    EXPECT(frequency.hi == 0 && frequency.lo == 65536);
    Task_sleep(2 * TICKS_PER_SECOND);
    EXPECT_WITHIN(Timestamp_get32(), 0x20000, 0x20020);
    Types_Timestamp64 stamp;
    AON_RTC_SEC = 0x50003;
    Timestamp_get64(&stamp);
    EXPECT_EQUAL(stamp.hi, 5);
    EXPECT_WITHIN(stamp.lo, 0x30000, 0x30020);
}

/* In periodic mode the timer interrupts at each tick, here of 1 ms, and the Swi's body is in ROM. */
#define PERIODIC_COUNTS 4294967

static void countTick(UArg unused)
{
    Clock_module.ticks++;
    Clock_module.swiCount++;
    Swi_post(Clock_module.swi);
}

static void startPeriodicTimer(Timer_Handle timer)
{
    REG(0x40092018) = timer->nextThreshold >> 16;
    REG(0x40092014) = BIT(0);
    REG(0x40092000) = BIT(16) | BIT(0);
}

static void usePeriodicTicks(void)
{
    CONFIGURE(ti_sysbios_knl_Clock_tickMode__C, 0);
    CONFIGURE(ti_sysbios_rom_ROM_ti_sysbios_family_arm_cc26xx_Timer_start__E, startPeriodicTimer);
    Hwi_table[0].fxn = (Hwi_FuncPtr)cc26xx(Timer_periodicStub__E);
    Swi_table[0].fxn = (Swi_FuncPtr)knl(Clock_workFunc__E);
    Timer_rtc.tickFxn = countTick;
    Timer_rtc.period = PERIODIC_COUNTS;
    Timer_rtc.period64 = Timer_rtc.prevThreshold = Timer_rtc.nextThreshold = PERIODIC_COUNTS;
}

CASE("with a tick at every period, sleeps and Clocks are exact", .atReset = usePeriodicTicks)
{
    Clock_start(newClock(record, 3, 4, 0));
    Task_sleep(100);
    EXPECT_EQUAL(Clock_getTicks(), 100);
    EXPECT_WITHIN(Timestamp_get32(), 6553, 6553 + 12);
    EXPECT_EQUAL(calls, 25);
    EXPECT_EQUAL(calledAt[24 % COUNT(calledAt)], 99);
    EXPECT(!Semaphore_pend(staticSemaphore, 5));
    EXPECT_EQUAL(Clock_getTicks(), 105);
}

CASE("with a tick at every period, the Swi makes up for ticks that it was kept from", .atReset = usePeriodicTicks)
{
    Clock_start(newClock(noteArgument, 3, 0, 'o'));
    Clock_start(newClock(noteArgument, 2, 2, 'p'));
    const unsigned key = Swi_disable();
    spinFor(5);
    Swi_restore(key);
    EXPECT_NOTES("pop");
    EXPECT_EQUAL(Clock_module.swiCount, 0);
}

CASE("a Clock for which there is no memory is not created")
{
    exhaustHeap(32);
    Error_Block *eb = newErrorBlock();
    EXPECT_EQUAL(Clock_create(noteArgument, 1, NULL, eb), NULL);
    EXPECT_EQUAL(eb->id, E_MEMORY);
}

CASE("Clock_walkQueueDynamic gives the distance to the next Clock, and calls those that are due only if asked")
{
    Swi_disable();
    EXPECT_EQUAL(knl(Clock_walkQueueDynamic__E)(false, 0), ~0u);
    clock = newClock(noteArgument, 1000, 70, 'p');
    Clock_start(clock);
    const uint32_t due = clock->currTimeout;
    EXPECT_EQUAL(knl(Clock_walkQueueDynamic__E)(true, due - 400), 400);
    EXPECT_EQUAL(knl(Clock_walkQueueDynamic__E)(false, due), 0);
    EXPECT_NOTES("");
    EXPECT_EQUAL(knl(Clock_walkQueueDynamic__E)(true, due), 70);
    EXPECT_NOTES("p");
}

CASE("the inner calls by which other modules have a time-out")
{
    Clock_Struct timeOut;
    memset(&timeOut, 0xA5, sizeof timeOut);
    Clock_addI(&timeOut, noteArgument, 100, 't');
    EXPECT(!timeOut.active && timeOut.period == 0);
    const unsigned key = Hwi_disable();
    Clock_startI(&timeOut);
    Hwi_restore(key);
    knl(Clock_logTick__E)();
    Task_sleep(300);
    EXPECT_NOTES("t");
    Clock_removeI(&timeOut);
    EXPECT_EQUAL(lengthOf(&Clock_module.clockQ), 1);
}

CASE("the clock's timer, through its proxy")
{
    Timer_Handle timer = (Timer_Handle)knl(Clock_getTimerHandle__E)();
    EXPECT_EQUAL(timer, &Timer_rtc);
    EXPECT_EQUAL(knl(Clock_TimerProxy_getMaxTicks__E)(timer), Clock_module.maxSkippable);
    EXPECT_EQUAL(knl(Clock_TimerProxy_getPeriod__E)(timer), 42949);
    EXPECT_EQUAL(knl(Clock_TimerProxy_getExpiredTicks__E)(timer, Clock_tickPeriod), 0);
    EXPECT_EQUAL(cc26xx(Timer_getExpiredTicks__E)(timer, Clock_tickPeriod), 0);
    Task_sleep(100);
    Hwi_disable();
    const uint32_t now = knl(Clock_TimerProxy_getCurrentTick__E)(timer, true);
    EXPECT_WITHIN(now, 100, 150);
    knl(Clock_TimerProxy_setNextTick__E)(timer, 40);
    EXPECT_EQUAL(timer->nextThreshold, (now + 40) * 42949);
    cc26xx(Timer_setPeriod__E)(timer, 1234);
    EXPECT_EQUAL(cc26xx(Timer_getPeriod__E)(timer), 1234);
    EXPECT_EQUAL(timer->period64, 42949);
}

#if CC26X0R2
CASE("stopping the Clock that is due next has the timer set afresh")
{
    letOthersRun();
    clock = newClock(noteArgument, 1000, 0, 's');
    Clock_Handle later = newClock(noteArgument, 5000, 0, 'l');
    Clock_start(clock);
    Clock_start(later);
    Clock_stop(clock);
    spinFor(LATENESS);
    EXPECT_EQUAL(Clock_module.nextScheduledTick, later->currTimeout);
    Clock_start(newClock((void (*)())knl(Clock_triggerFunc__I), 1, 0, 0));
    letOthersRun();
    EXPECT_NOTES("");
}
#endif
