/* How a case is written. Each runs alone, from reset, and tells case-runner.ts what it finds through a BKPT. */
#ifndef HARNESS_H
#define HARNESS_H

#include <string.h>

#include "kernel.h"

typedef struct {
    const char *title, *file;
    void (*inTask)(void);
    void (*atReset)(void); /* Before any of the kernel has run. */
    void (*inMain)(void);
} Case;

#define JOINED(a, b) a##b
#define NAMED(prefix, line) JOINED(prefix, line)

/* The block that follows runs in the task `tester`, and passes by reaching its end. Options are fields of Case. */
#define CASE(text, ...) \
    static void NAMED(run, __LINE__)(void); \
    __attribute__((used, section("cases"), no_reorder)) static const Case NAMED(case, __LINE__) = \
        { .title = text, .file = __FILE__, .inTask = NAMED(run, __LINE__), __VA_ARGS__ }; \
    static void NAMED(run, __LINE__)(void)

enum request { WHICH_CASE, PASS, OUT_OF_RANGE, NOTE, CHECK_NOTES, WILL_END, CONFIGURE };

static inline __attribute__((always_inline)) uintptr_t host(enum request request, uintptr_t a, uintptr_t b, uintptr_t c,
                                                            uintptr_t d)
{
    register uintptr_t r0 __asm__("r0") = a, r1 __asm__("r1") = b, r2 __asm__("r2") = c, r3 __asm__("r3") = d;
    register uintptr_t r12 __asm__("r12") = request;
    __asm__ volatile("bkpt 1" : "+r"(r0) : "r"(r1), "r"(r2), "r"(r3), "r"(r12) : "memory");
    return r0;
}

#define QUOTED(x) #x
#define TEXT_OF(x) QUOTED(x)
#define HERE __FILE__ ":" TEXT_OF(__LINE__) ": "

void expectWithin(const char *what, uint32_t actual, uint32_t least, uint32_t most);
void expectEqual(const char *what, uint32_t actual, uint32_t expected);
#define EXPECT_WITHIN(actual, least, most) \
    expectWithin(HERE #actual, (uint32_t)(actual), (uint32_t)(least), (uint32_t)(most))
#define EXPECT_EQUAL(actual, expected) expectEqual(HERE #actual, (uint32_t)(actual), (uint32_t)(expected))
#define EXPECT(condition) expectEqual(HERE #condition, !!(condition), true)

/* The RTC counts three ticks at a time, and the way from its interrupt to a task takes a few more. */
#define LATENESS 20
#define EXPECT_ELAPSED(since, ticks) EXPECT_WITHIN(Clock_getTicks() - (since), ticks, (ticks) + LATENESS)

/* Threads leave notes of one character, which show the order of events. A check takes those since the last. */
void note(char character);
#define EXPECT_NOTES(notes) host(CHECK_NOTES, (uintptr_t)(HERE "the notes"), (uintptr_t)(notes), 0, 0)

/* The case passes if the core reaches this loop with these notes. NULL is a loop at any address in ROM. */
#define EXPECT_END(loop, notes) host(WILL_END, (uintptr_t)(loop), (uintptr_t)(notes), 0, 0)

/* Changes one of the application's constants in flash, so that one program serves for every configuration. */
#define CONFIGURE(symbol, value) host(CONFIGURE, (uintptr_t)#symbol, (uintptr_t)(value), 0, 0)
#define CONFIGURE_LIST(symbol, array) host(CONFIGURE, (uintptr_t)#symbol, COUNT(array), (uintptr_t)(array), 0)

/* The entries that no program calls, and that the samples' headers therefore leave out. They take and give words. */
#define ENTRY(symbol) ({ extern uintptr_t symbol(); symbol; })
#define knl(name) ENTRY(ti_sysbios_knl_##name)
#define m3(name) ENTRY(ti_sysbios_family_arm_m3_##name)
#define hal(name) ENTRY(ti_sysbios_hal_##name)
#define bios(name) ENTRY(ti_sysbios_BIOS_##name)
#define gates(name) ENTRY(ti_sysbios_gates_##name)
#define heaps(name) ENTRY(ti_sysbios_heaps_##name)
#define cc26xx(name) ENTRY(ti_sysbios_family_arm_cc26xx_##name)
#define xdc(name) ENTRY(xdc_runtime_##name)

#define SPECIAL_REGISTER(name) ({ uint32_t value; __asm__ volatile("mrs %0, " #name : "=r"(value)); value; })
#define STACK_POINTER() ({ uint32_t value; __asm__ volatile("mov %0, sp" : "=r"(value)); value; })
#define INTERRUPTS_LOCKED 0x20

/* Priorities around the tester's. */
enum { LOWEST = 1, LOWER, TESTER, HIGHER, HIGHEST };

/* Exceptions that no peripheral raises here. The static Hwi has the last. */
enum { INT_A = 16 + IRQ_SWEV0, INT_B = 16 + IRQ_AUX_ADC, INT_C = 16 + IRQ_I2C, INT_STATIC = 16 + IRQ_TRNG };

/* Each constructs an object in memory that nothing else uses. */
Task_Handle newTask(void (*fxn)(), int priority, UArg arg0);
Swi_Handle newSwi(void (*fxn)(), unsigned priority, UArg arg0);
Hwi_Handle newHwi(int intNum, void (*fxn)(), int priority, UArg arg);
Clock_Handle newClock(void (*fxn)(), uint32_t timeout, uint32_t period, UArg arg);
Semaphore_Handle newSemaphore(int count, Semaphore_Mode mode);

/* A function for any kind of thread, which notes its argument. */
void noteArgument(UArg character);

/* Gives the tasks of lower priority their turn. */
void letOthersRun(void);
void spinFor(uint32_t ticks);

size_t freeHeap(void);
/* Leaves the default heap so many bytes. */
void exhaustHeap(size_t left);
/* One that no error has been raised with. */
Error_Block *newErrorBlock(void);
int lengthOf(Queue_Handle queue);
bool isOnSystemStack(void);

extern const uint32_t ti_sysbios_heaps_HeapMem_E_memory__C;
#define E_MEMORY ti_sysbios_heaps_HeapMem_E_memory__C

#endif
