/*
 * A round-robin scheduler that keeps its threads where a debugger looks for those of FreeRTOS or, with -DRIOT, of RIOT.
 * It switches in the same order as they do: the first saves a thread and then chooses, the second chooses and then saves.
 */
#include <stdint.h>

#define THREADS 4
#define STACK_WORDS 96
#define PEND_SWITCH() (*(volatile uint32_t *)0xE000ED04 = 1 << 28)

enum state { READY, WAITING, PAUSED, ENDED };

#ifdef RIOT
enum __attribute__((packed)) status { STATUS_SLEEPING = 2, STATUS_RECEIVE_BLOCKED = 4, STATUS_RUNNING = 11, STATUS_PENDING };
struct thread {
    uint32_t *sp;
    enum status status;
    uint8_t priority;
    int16_t pid;
    void *other;
    const char *name;
    uint32_t *stack_start;
};
struct thread *volatile sched_threads[THREADS + 1], *volatile sched_active_thread;
const uint8_t max_threads = THREADS + 1, _tcb_name_offset = __builtin_offsetof(struct thread, name);
struct timer {
    struct timer *next;
    uint32_t offset;
    void (*callback)(int), *argument;
} alarm, clock, *volatile ZTIMER_MSEC;
char *volatile heap_top;
__asm(".global _sheap, _eheap; _sheap = 0x20003000; _eheap = 0x20004000");
#define CURRENT sched_active_thread
#define FILL(word) (uint32_t)(word)
#else
struct item {
    uint32_t value;
    struct item *next, *previous;
    void *owner, *container;
};
struct list {
    uint32_t count;
    void *index;
    struct {
        uint32_t value;
        struct item *next, *previous;
    } end;
};
struct thread {
    uint32_t *sp;
    struct item state, event;
    uint32_t priority, *stack;
    char name[16];
    uint32_t *pxEndOfStack;
    uint8_t ucNotifyState[2];
};
struct {
    void *head, *others[3];
    struct list senders, receivers;
    uint32_t messages, length, itemSize, storage[3];
} inbox;
struct {
    const char *name;
    struct item item;
    uint32_t period, id;
    void (*callback)(int);
} alarm;
struct list xActiveTimerList1;
volatile uint32_t xTickCount, xFreeBytesRemaining;
struct list pxReadyTasksLists[3], xDelayedTaskList1, xSuspendedTaskList, xTasksWaitingTermination;
struct thread *volatile pxCurrentTCB;
volatile int xSchedulerRunning;
#define CURRENT pxCurrentTCB
#define FILL(word) 0xA5A5A5A5
#endif

struct {
    uint32_t stack[STACK_WORDS];
    struct thread thread;
} __attribute__((aligned(8))) slots[THREADS];
volatile enum state states[THREADS];
volatile int created, running, laps;

#ifndef RIOT
static void set_list(struct list *list, struct item *only)
{
    *list = (struct list){0, &list->end, {~0u, only ? only : (struct item *)&list->end}};
    if (only)
        only->next = (struct item *)&list->end;
}
#endif

/* Brings the kernel's structures in line with `states`. */
static void publish(void)
{
#ifdef RIOT
    static const enum status statuses[] = {STATUS_PENDING, STATUS_RECEIVE_BLOCKED, STATUS_SLEEPING};
    for (int n = 0; n < created; n++) {
        struct thread *thread = &slots[n].thread;
        sched_threads[n + 1] = states[n] == ENDED ? 0 : thread;
        if (states[n] != ENDED)
            thread->status = thread == CURRENT && states[n] == READY ? STATUS_RUNNING : statuses[states[n]];
    }
#else
    struct list *lists[] = {&pxReadyTasksLists[2], &xDelayedTaskList1,     &xSuspendedTaskList,
                            &xTasksWaitingTermination, &pxReadyTasksLists[0], &pxReadyTasksLists[1]};
    for (int n = 0; n < 6; n++)
        set_list(lists[n], 0);
    for (int n = 0; n < created; n++) {
        struct list *list = lists[states[n]];
        slots[n].thread.state = (struct item){130, list->end.next, 0, &slots[n].thread, list};
        list->end.next = &slots[n].thread.state;
    }
#endif
}

/* With nothing to run, it sleeps in the handler. */
struct thread *choose(void)
{
    for (int tries = 0; tries < THREADS; tries++) {
        running = (running + 1) % THREADS;
        if (states[running] == READY) {
            CURRENT = &slots[running].thread;
#ifdef RIOT
            publish();
#endif
            return CURRENT;
        }
    }
    CURRENT = 0;
    for (;;)
        __asm volatile("idle: wfi");
}

__attribute__((naked)) void PendSV_Handler(void)
{
#ifdef RIOT
    __asm("ldr r0, =sched_active_thread; push {r4, lr}; ldr r4, [r0]; bl choose; mov r1, r4; pop {r4, lr}\n"
          "cbz r1, 1f; mrs r2, psp; stmdb r2!, {r4-r11, lr}; str r2, [r1]\n"
          "1: ldr r0, [r0]; ldmia r0!, {r4-r11, lr}; msr psp, r0; switched: bx lr");
#else
    __asm("ldr r0, =pxCurrentTCB; ldr r1, [r0]; cbz r1, 1f; mrs r2, psp; stmdb r2!, {r4-r11}; str r2, [r1]\n"
          "1: ldr r0, =xSchedulerRunning; str r0, [r0]; bl choose\n"
          "ldr r0, [r0]; ldmia r0!, {r4-r11}; msr psp, r0; mvn lr, #2; switched: bx lr");
#endif
}

void give_way(enum state state)
{
    states[running] = state;
    publish();
    PEND_SWITCH();
    __asm volatile("isb");
}

static void create(void (*entry)(int), const char *name)
{
    struct thread *thread = &slots[created].thread;
    uint32_t *top = &slots[created].stack[STACK_WORDS - 2];
    for (uint32_t *word = slots[created].stack; word < top - 17; word++)
        *word = FILL(word);
    top[1] = 0x77777777;
    top[-1] = 1 << 24;
    top[-2] = (uint32_t)entry;
    top[-8] = 100 + created;
    thread->priority = 2;
#ifdef RIOT
    top[-9] = 0xFFFFFFFD;
    thread->sp = top - 17;
    thread->pid = created + 1;
    thread->name = name;
    thread->stack_start = slots[created].stack;
#else
    thread->sp = top - 16;
    thread->stack = slots[created].stack;
    thread->pxEndOfStack = top + 1;
    for (int n = 0; name[n]; n++)
        thread->name[n] = name[n];
#endif
    created++;
    publish();
}

void wait_for_mail(int box)
{
    give_way(WAITING);
}

void reader(int argument)
{
    wait_for_mail(argument + 1000);
}

void napper(int argument)
{
    give_way(PAUSED);
}

void lap(int count)
{
    laps = count;
    give_way(READY);
}

void runner(int argument)
{
    for (int count = 0; count < 3; count++)
        lap(count);
    give_way(WAITING);
}

void pacer(int argument)
{
    for (int count = 0; count < 5; count++)
        give_way(READY);
    give_way(ENDED);
}

/* A timer, a heap and a queue, which are only to be looked at. */
static void add_objects(void)
{
    alarm.callback = pacer;
#ifdef RIOT
    alarm.offset = 50;
    clock.next = &alarm;
    ZTIMER_MSEC = &clock;
    heap_top = (char *)0x20003000 + 96;
#else
    xTickCount = 100;
    xFreeBytesRemaining = 4000;
    alarm.item = (struct item){.value = 150, .owner = &alarm};
    set_list(&xActiveTimerList1, &alarm.item);
    inbox.head = inbox.storage;
    inbox.length = 3;
    inbox.itemSize = 4;
    slots[0].thread.event = (struct item){.owner = &slots[0].thread, .container = &inbox.receivers};
    set_list(&inbox.senders, 0);
    set_list(&inbox.receivers, &slots[0].thread.event);
#endif
}

void start(void)
{
    running = THREADS - 1;
    PEND_SWITCH();
}

int main(void)
{
    create(reader, "mail <&\"> box");
    create(napper, "napper");
    create(pacer, "pacer");
    create(runner, "runner");
    add_objects();
    start();
    for (;;) {
    }
}
