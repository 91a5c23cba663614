/* SysTick interrupts at seeded random times, and so at all sorts of places in the kernel. */
#include "harness.h"

#define SYSTICK 15

static uint32_t nextRandom(uint32_t *seed, uint32_t limit)
{
    *seed = *seed * 1664525 + 1013904223;
    return (*seed >> 16) % limit;
}

static volatile unsigned interrupts;

static void startSysTick(void (*fxn)(), UArg arg)
{
    newHwi(SYSTICK, fxn, 0x80, arg);
    SYST_RVR = 1000;
    SYST_CSR = SYST_CSR_ENABLE | SYST_CSR_TICKINT | SYST_CSR_CLKSOURCE;
}

static uint32_t randomAtInterrupt(uint32_t limit)
{
    static uint32_t seed = 1;
    interrupts++;
    SYST_RVR = 1500 + nextRandom(&seed, 2000);
    return nextRandom(&seed, limit);
}

/*
 * Fills the registers and flags from a seed, idles with sp so many bytes lower, and gives 0 if none of them changed.
 * The idling is in IT blocks and in loads of several registers, which keep state in xPSR.
 */
__attribute__((naked)) static int holdRegisters(uint32_t seed, unsigned lower)
{
    __asm__("push {r4-r11, lr}\n"
            "sub sp, r1\n"
            "push {r0, r1}\n"
            ".irp n, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14\n add r\\n, r0, #\\n\n .endr\n"
            "msr apsr_nzcvq, r0\n"
            ".rept 60\n"
            "itete mi\n addmi r1, #1\n addpl r1, #1\n submi r1, #1\n subpl r1, #1\n"
            "push {r2-r7}\n pop {r2-r7}\n"
            ".endr\n"
            ".irp n, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14\n sub r\\n, r0\n sub r\\n, #\\n\n orr r1, r\\n\n .endr\n"
            "mrs r2, apsr\n eor r2, r0\n orr r1, r1, r2, lsr #27\n"
            "pop {r2, r3}\n eor r0, r2\n orr r0, r1\n"
            "add sp, r3\n"
            "pop {r4-r11, pc}");
}

static volatile unsigned turns[3];

static void holdForEver(UArg index)
{
    for (uint32_t seed = index;; turns[index]++) {
        nextRandom(&seed, 1);
        EXPECT_EQUAL(holdRegisters(seed, seed >> 20 & 4), 0);
        if (index > 0)
            Semaphore_pend(staticSemaphore, BIOS_WAIT_FOREVER);
    }
}

static void holdOnce(void)
{
    EXPECT_EQUAL(holdRegisters(0x5A5A0000 * interrupts, interrupts & 4), 0);
}

static void preempt(Swi_Handle swi)
{
    switch (randomAtInterrupt(4)) {
    case 0:
        return Swi_post(swi);
    case 1:
        return Semaphore_post(staticSemaphore);
    case 2:
        return Hwi_post(INT_A);
    }
}

CASE("registers and flags outlast preemption by Hwis, Swis and tasks, whichever way the stack is aligned")
{
    newTask(holdForEver, LOWEST, 0);
    newTask(holdForEver, LOWER, 1);
    newTask(holdForEver, HIGHER, 2);
    newHwi(INT_A, holdOnce, 0x40, 0);
    startSysTick(preempt, (UArg)newSwi(holdOnce, 1, 0));
    Task_sleep(3000);
    EXPECT(interrupts > 500 && turns[0] > 100 && turns[1] > 20 && turns[2] > 20);
}

static Semaphore_Handle tokens, finished;
static Mailbox_Handle mailbox;
static GateMutex_Handle gate;
static Swi_Handle swi;
static Queue_Struct spares;
static volatile bool isOver;
static unsigned posted, taken, sent, received, inside;

static void count(unsigned *counter, unsigned amount)
{
    __atomic_fetch_add(counter, amount, __ATOMIC_RELAXED);
}

static void postToken(void)
{
    count(&posted, 1);
    Semaphore_post(tokens);
}

static void send(unsigned message, uint32_t timeout)
{
    if (Mailbox_post(mailbox, &message, timeout))
        count(&sent, message);
}

static void borrowSpare(void)
{
    Queue_Elem *spare = Queue_get(&spares);
    if (spare != &spares)
        Queue_put(&spares, spare);
}

static void disturb(Clock_Handle clock)
{
    switch (randomAtInterrupt(6)) {
    case 0:
        return postToken();
    case 1:
        return Swi_post(swi);
    case 2:
        return send(interrupts, BIOS_NO_WAIT);
    case 3:
        return Clock_isActive(clock) ? Clock_stop(clock) : Clock_start(clock);
    case 4:
        return borrowSpare();
    }
}

static void useHeap(size_t size, char filling)
{
    char *block = Memory_valloc(NULL, size, 0, filling, NULL);
    Task_yield();
    EXPECT(block[0] == filling && block[size - 1] == filling);
    Memory_free(NULL, block, size);
}

static void useGate(uint32_t ticks)
{
    const IArg key = GateMutex_enter(gate);
    EXPECT_EQUAL(++inside, 1);
    Task_sleep(ticks);
    inside--;
    GateMutex_leave(gate, key);
}

static void work(UArg name)
{
    for (uint32_t seed = name; !isOver;) {
        const uint32_t ticks = nextRandom(&seed, 30);
        const uint32_t start = Clock_getTicks();
        unsigned message;
        switch (nextRandom(&seed, 9)) {
        case 0:
        case 1:
            if (Semaphore_pend(tokens, ticks))
                count(&taken, 1);
            else
                EXPECT(Clock_getTicks() - start >= ticks);
            break;
        case 2:
            send(seed >> 20, ticks);
            break;
        case 3:
        case 4:
            if (Mailbox_pend(mailbox, &message, ticks))
                count(&received, message);
            break;
        case 5:
            useHeap(1 + 5 * ticks, name);
            break;
        case 6:
            useGate(ticks / 4);
            break;
        case 7:
            Task_setPri(Task_self(), LOWEST + ticks % 4);
            break;
        default:
            borrowSpare();
            Swi_post(swi);
        }
    }
    Semaphore_post(finished);
}

CASE("nothing is lost while tasks, Swis, Clocks and a Hwi all use the kernel at once")
{
    enum { WORKERS = 5 };
    static Queue_Elem elems[2];
    tokens = newSemaphore(0, Semaphore_Mode_COUNTING);
    finished = newSemaphore(0, Semaphore_Mode_COUNTING);
    mailbox = Mailbox_create(sizeof(unsigned), 3, NULL, NULL);
    gate = GateMutex_create(NULL, NULL);
    swi = newSwi(postToken, 1, 0);
    Queue_construct(&spares, NULL);
    Queue_put(&spares, &elems[0]);
    Queue_put(&spares, &elems[1]);
    const size_t heapBefore = freeHeap();

    Task_setPri(tester, TASK_PRIORITIES - 1);
    for (int i = 0; i < WORKERS; i++)
        newTask(work, LOWEST + i % 3, 'a' + i);
    Clock_Handle clock = newClock(postToken, 7, 40, 0);
    startSysTick(disturb, (UArg)clock);
    Task_sleep(10000);
    isOver = true;
    for (int i = 0; i < WORKERS; i++)
        EXPECT(Semaphore_pend(finished, 1000));
    SYST_CSR = 0;
    Clock_destruct(clock);

    for (unsigned message; Mailbox_pend(mailbox, &message, BIOS_NO_WAIT);)
        received += message;
    EXPECT(interrupts > 1500 && taken > 150);
    EXPECT_EQUAL(posted, taken + Semaphore_getCount(tokens));
    EXPECT_EQUAL(sent, received);
    EXPECT_EQUAL(freeHeap(), heapBefore);
    EXPECT_EQUAL(lengthOf(&spares), 2);
    EXPECT_EQUAL(lengthOf(&Clock_module.clockQ), 1);
}
