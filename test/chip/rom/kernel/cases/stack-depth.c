/*
 * Applications' stacks are sized for TI's kernel. Each limit here is the depth in bytes that TI's reached in this very
 * case, on the older dies and on the CC2640R2.
 */
#include "harness.h"

#define PAINT 0xC5C5C5C5
#define PAINTED 480
#define LIMIT(older, r2) (CC26X0R2 ? r2 : older)

static inline __attribute__((always_inline)) void paintBelow(uintptr_t top)
{
    for (volatile uint32_t *word = (uint32_t *)(top - PAINTED); word < (uint32_t *)top; word++)
        *word = PAINT;
}

static inline __attribute__((always_inline)) unsigned depthBelow(uintptr_t top)
{
    const volatile uint32_t *word = (uint32_t *)(top - PAINTED);
    while (word < (uint32_t *)top && *word == PAINT)
        word++;
    return top - (uintptr_t)word;
}

static unsigned taskDepth, systemDepth;

static void *measure(void *(*fxn)(), UArg a, UArg b, UArg c, UArg d)
{
    letOthersRun(); /* So that no interrupt of the clock's is still to come. */
    const uintptr_t top = STACK_POINTER();
    paintBelow(top);
    paintBelow((uintptr_t)Hwi_module.isrStack);
    void *result = fxn(a, b, c, d);
    interrupts_off();
    taskDepth = depthBelow(top);
    systemDepth = depthBelow((uintptr_t)Hwi_module.isrStack);
    interrupts_on();
    return result;
}

#define MEASURE(fxn, a, b, c, d, ...) measure((void *(*)())fxn, (UArg)(a), (UArg)(b), (UArg)(c), (UArg)(d))
#define CALL(older, r2, ...) \
    ({ \
        void *result = MEASURE(__VA_ARGS__, 0, 0, 0, 0); \
        expectWithin(HERE "the depth of " #__VA_ARGS__, taskDepth, 0, LIMIT(older, r2)); \
        result; \
    })
#define SYSTEM_STACK(older, r2) EXPECT_WITHIN(systemDepth, 0, LIMIT(older, r2))

/* The timer's depth depends on the compiler. So it runs on another stack, and is taken to need 32 bytes. */
#define ON_OTHER_STACK(name, function) \
    __attribute__((naked)) static void name(void) \
    { \
        __asm__("push {r4, lr}\n mov r4, sp\n str r4, [sp, #-24]\n" \
                "ldr r2, =" #function "\n ldr r2, [r2]\n ldr r3, =otherStack + 256\n" \
                "mov sp, r3\n blx r2\n mov sp, r4\n pop {r4, pc}\n .ltorg"); \
    }
__attribute__((used, aligned(8))) static char otherStack[256];
__attribute__((used)) static void *realGetCurrentTick, *realSetNextTick;
ON_OTHER_STACK(getCurrentTick, realGetCurrentTick)
ON_OTHER_STACK(setNextTick, realSetNextTick)

#define TIMER(name) ti_sysbios_rom_ROM_ti_sysbios_family_arm_cc26xx_Timer_##name##__E
#define CONFIGURE_EXPANDED(symbol, value) CONFIGURE(symbol, value)

static void fixTimerDepth(void)
{
    extern void *const volatile TIMER(getCurrentTick), *const volatile TIMER(setNextTick);
    realGetCurrentTick = TIMER(getCurrentTick);
    realSetNextTick = TIMER(setNextTick);
    CONFIGURE_EXPANDED(TIMER(getCurrentTick), getCurrentTick);
    CONFIGURE_EXPANDED(TIMER(setNextTick), setNextTick);
}

/* These use no stack but for one word, which shows where a thread's own function begins. */
#define LEAF __attribute__((naked)) static void

LEAF touchStack()
{
    __asm__("push {lr}\n pop {pc}");
}

LEAF pendInterrupt(unsigned irq)
{
    __asm__("ldr r1, =0xE000EF00\n str r0, [r1]\n dsb\n isb\n bx lr\n .ltorg");
}

static void pendForEver(Semaphore_Handle semaphore)
{
    for (;;)
        Semaphore_pend(semaphore, 1000000);
}

static void waitForEver(Semaphore_Handle semaphore)
{
    for (;;)
        Semaphore_pend(semaphore, BIOS_WAIT_FOREVER);
}

static void yieldForEver(void)
{
    for (;;)
        Task_yield();
}

static void postForEver(Semaphore_Handle semaphore)
{
    for (;;) {
        Task_sleep(80);
        Semaphore_post(semaphore);
    }
}

CASE("the stack that Task's calls need", .atReset = fixTimerDepth)
{
    Task_Params params;
    CALL(32, 32, Task_Params__init, &params, NULL, sizeof params, sizeof params.common);
    CALL(144, 144, Task_sleep, 100);
    params.priority = HIGHER;
    Task_Handle task = CALL(308, 308, Task_create, touchStack, &params, NULL);
    Task_Stat stat;
    Task_stat(task, &stat);
    EXPECT_WITHIN(stat.used, 0, LIMIT(100, 100));
    CALL(172, 180, Task_delete, &task);

    static Task_Struct constructed;
    static char stack[256] __attribute__((aligned(8)));
    params.stack = stack;
    params.stackSize = sizeof stack;
    CALL(188, 188, Task_construct, &constructed, touchStack, &params, NULL);
    CALL(64, 64, Task_destruct, &constructed);

    newTask(yieldForEver, TESTER, 0);
    CALL(76, 76, Task_yield);
}

CASE("the stack that Semaphore's calls need", .atReset = fixTimerDepth)
{
    Semaphore_Struct constructed;
    CALL(128, 136, Semaphore_construct, &constructed, 1, NULL);
    CALL(68, 76, Semaphore_pend, &constructed, BIOS_WAIT_FOREVER);
    CALL(16, 16, Semaphore_post, &constructed);
    CALL(64, 72, Semaphore_destruct, &constructed);

    Semaphore_Handle semaphore = CALL(276, 276, Semaphore_create, 0, NULL, NULL);
    CALL(152, 160, Semaphore_pend, semaphore, 100);
    Task_Handle other = newTask(postForEver, HIGHER, (UArg)semaphore);
    CALL(140, 148, Semaphore_pend, semaphore, BIOS_WAIT_FOREVER);
    Task_destruct(other);
    other = newTask(pendForEver, HIGHER, (UArg)semaphore);
    CALL(76, 96, Semaphore_post, semaphore);
    Task_destruct(other);
    CALL(148, 156, Semaphore_delete, &semaphore);
}

CASE("the stack that Mailbox's calls need", .atReset = fixTimerDepth)
{
    char message[16];
    Mailbox_Struct constructed;
    Mailbox_construct(&constructed, 4, 1, NULL, NULL);
    CALL(164, 172, Mailbox_destruct, &constructed);
    Mailbox_Handle mailbox = CALL(332, 332, Mailbox_create, sizeof message, 1, NULL, NULL);
    CALL(168, 176, Mailbox_pend, mailbox, message, 100);
    CALL(100, 108, Mailbox_post, mailbox, message, BIOS_NO_WAIT);
    CALL(184, 192, Mailbox_post, mailbox, message, 100);
    CALL(84, 92, Mailbox_pend, mailbox, message, BIOS_NO_WAIT);
    CALL(172, 180, Mailbox_delete, &mailbox);
}

CASE("the stack that Clock's calls need", .atReset = fixTimerDepth)
{
    Clock_Struct constructed;
    CALL(88, 88, Clock_construct, &constructed, touchStack, 1000, NULL);
    CALL(80, 80, Clock_start, &constructed);
#if CC26X0R2
    CALL(0, 80, Clock_stop, &constructed);
#endif
    CALL(40, 40, Clock_destruct, &constructed);
    Clock_Handle clock = CALL(284, 284, Clock_create, touchStack, 1000, NULL, NULL);
    CALL(148, 156, Clock_delete, &clock);
    CALL(48, 48, Clock_getTicks);
}

CASE("the stack that heaps, gates and queues need")
{
    void *block = CALL(172, 172, Memory_alloc, NULL, 10, 0, NULL);
    CALL(108, 116, Memory_free, NULL, block, 10);
    CALL(196, 196, Memory_calloc, NULL, 10, 0, NULL);
    Memory_Stats stats;
    CALL(92, 108, HeapMem_fxns.getStats, Memory_defaultHeap, &stats);
    GateMutex_Handle gate = CALL(260, 260, GateMutex_create, NULL, NULL);
    void *key = CALL(76, 84, GateMutex_enter, gate);
    CALL(16, 16, GateMutex_leave, gate, key);
    Queue_Struct queue, elem;
    CALL(64, 64, Queue_construct, &queue, NULL);
    CALL(0, 0, Queue_put, &queue, &elem);
    CALL(0, 0, Queue_get, &queue);
}

CASE("the stacks that Swis need")
{
    Swi_Struct constructed;
    CALL(96, 96, Swi_construct, &constructed, touchStack, NULL, NULL);
    CALL(40, 40, Swi_post, &constructed);
    SYSTEM_STACK(60, 60);
    CALL(40, 40, Swi_post, newSwi(Swi_post, 1, (UArg)&constructed));
    SYSTEM_STACK(156, 156);
    CALL(32, 32, Swi_destruct, &constructed);

    newTask(waitForEver, HIGHER, (UArg)staticSemaphore);
    CALL(92, 92, Swi_post, newSwi(Semaphore_post, 1, (UArg)staticSemaphore));
    SYSTEM_STACK(88, 88);
}

CASE("the stacks that an interrupt needs: alone, nested, with a Swi and with a switch of tasks")
{
    Hwi_Struct constructed;
    Hwi_construct(&constructed, INT_A, touchStack, NULL, NULL);
    CALL(40, 48, Hwi_destruct, &constructed);
    Hwi_Handle hwi = CALL(300, 300, Hwi_create, INT_A, touchStack, NULL, NULL);
    CALL(64, 64, pendInterrupt, INT_A - 16);
    SYSTEM_STACK(40, 40); /* The one exception: TI's needs 36, and ours a word of padding more. */

    newHwi(INT_B, touchStack, 0x40, 0);
    hwi->fxn = (Hwi_FuncPtr)pendInterrupt;
    hwi->arg = INT_B - 16;
    CALL(64, 64, pendInterrupt, INT_A - 16);
    SYSTEM_STACK(100, 100);

    hwi->fxn = (Hwi_FuncPtr)Swi_post;
    hwi->arg = (UArg)newSwi(touchStack, 1, 0);
    CALL(64, 64, pendInterrupt, INT_A - 16);
    SYSTEM_STACK(68, 68);

    hwi->arg = (UArg)newSwi(pendInterrupt, 1, INT_B - 16);
    CALL(64, 64, pendInterrupt, INT_A - 16);
    SYSTEM_STACK(136, 136);

    newTask(waitForEver, HIGHER, (UArg)staticSemaphore);
    hwi->fxn = (Hwi_FuncPtr)Semaphore_post;
    hwi->arg = (UArg)staticSemaphore;
    CALL(96, 96, pendInterrupt, INT_A - 16);
    SYSTEM_STACK(64, 64);
}

#if CC26X0R2
CASE("the stack that Event's calls need", .atReset = fixTimerDepth)
{
    Event_Handle event = CALL(0, 260, Event_create, NULL, NULL);
    CALL(0, 176, Event_pend, event, 0, 1, 100);
    CALL(0, 16, Event_post, event, 1);
    CALL(0, 96, Event_pend, event, 0, 1, BIOS_WAIT_FOREVER);
}
#endif
