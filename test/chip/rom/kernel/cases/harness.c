#include "harness.h"

extern const Case __start_cases[];

static const Case *current;

void Startup_reset(void)
{
    current = &__start_cases[host(WHICH_CASE, 0, 0, 0, 0)];
    if (current->atReset != NULL)
        current->atReset();
}

int main(void)
{
    if (current->inMain != NULL)
        current->inMain();
    BIOS_start();
}

void runCase(UArg arg0, UArg arg1)
{
    current->inTask();
    host(PASS, 0, 0, 0, 0);
}

void expectWithin(const char *what, uint32_t actual, uint32_t least, uint32_t most)
{
    if (actual < least || actual > most)
        host(OUT_OF_RANGE, (uintptr_t)what, actual, least, most);
}

void expectEqual(const char *what, uint32_t actual, uint32_t expected)
{
    expectWithin(what, actual, expected, expected);
}

void note(char character)
{
    host(NOTE, character, 0, 0, 0);
}

void noteArgument(UArg character)
{
    note(character);
}

/* For the static task and Swi, whose functions have a type to keep to. */
void noteFirstArgument(UArg character, UArg unused)
{
    note(character);
}

/* It is filled with rubbish, so that no case passes because a field happened to be 0. */
static void *newMemory(size_t size)
{
    static char pool[5120] __attribute__((aligned(8)));
    static size_t used;
    void *memory = &pool[used];
    used += (size + 7) & ~7;
    EXPECT(used <= sizeof pool);
    return memset(memory, 0xA5, size);
}

Task_Handle newTask(void (*fxn)(), int priority, UArg arg0)
{
    Task_Params params;
    Task_Params_init(&params);
    params.arg0 = arg0;
    params.priority = priority;
    params.stackSize = 512;
    params.stack = newMemory(params.stackSize);
    Task_Handle task = newMemory(sizeof *task);
    Task_construct(task, fxn, &params, NULL);
    return task;
}

Swi_Handle newSwi(void (*fxn)(), unsigned priority, UArg arg0)
{
    Swi_Params params;
    Swi_Params_init(&params);
    params.arg0 = arg0;
    params.priority = priority;
    Swi_Handle swi = newMemory(sizeof *swi);
    Swi_construct(swi, fxn, &params, NULL);
    return swi;
}

Hwi_Handle newHwi(int intNum, void (*fxn)(), int priority, UArg arg)
{
    Hwi_Params params;
    Hwi_Params_init(&params);
    params.arg = arg;
    params.priority = priority;
    Hwi_Handle hwi = newMemory(sizeof *hwi);
    Hwi_construct(hwi, intNum, fxn, &params, NULL);
    return hwi;
}

Clock_Handle newClock(void (*fxn)(), uint32_t timeout, uint32_t period, UArg arg)
{
    Clock_Params params;
    Clock_Params_init(&params);
    params.arg = arg;
    params.period = period;
    Clock_Handle clock = newMemory(sizeof *clock);
    Clock_construct(clock, fxn, timeout, &params);
    return clock;
}

Semaphore_Handle newSemaphore(int count, Semaphore_Mode mode)
{
    Semaphore_Params params;
    Semaphore_Params_init(&params);
    params.mode = mode;
    Semaphore_Handle semaphore = newMemory(sizeof *semaphore);
    Semaphore_construct(semaphore, count, &params);
    return semaphore;
}

Error_Block *newErrorBlock(void)
{
    Error_Block *eb = newMemory(sizeof *eb);
    Error_init(eb);
    return eb;
}

void letOthersRun(void)
{
    Task_sleep(50);
}

void spinFor(uint32_t ticks)
{
    const uint32_t start = Clock_getTicks();
    while (Clock_getTicks() - start < ticks) {
    }
}

size_t freeHeap(void)
{
    Memory_Stats stats;
    Memory_getStats(NULL, &stats);
    return stats.totalFreeSize;
}

void exhaustHeap(size_t left)
{
    Memory_alloc(NULL, freeHeap() - left, 0, NULL);
}

int lengthOf(Queue_Handle queue)
{
    int length = 0;
    for (Queue_Elem *elem = queue->next; elem != queue; elem = elem->next) {
        EXPECT_EQUAL(elem->next->prev, elem);
        length++;
    }
    return length;
}

bool isOnSystemStack(void)
{
    return STACK_POINTER() - (uintptr_t)Hwi_module.isrStackBase < Hwi_module.isrStackSize;
}
