/* The static objects: those of app_config.h, and the kernel's own. Each module's start-up finishes them. */
#include "kernel.h"

#define ALIGNED __attribute__((aligned(8)))
#define INDEX(name, ...) name##_index,

/* Tasks */

#define ALL_TASKS(TASK) STATIC_TASKS(TASK) TASK(Task_idle, Idle_loop, 0, TASK_STACK_SIZE, 0)
enum { ALL_TASKS(INDEX) TASK_COUNT };
extern Task_Struct Task_table[TASK_COUNT] KNL(Task_Object__table__V);

#define TASK_HANDLE(name, function, level, size, argument) \
    static char name##_stack[size] ALIGNED; \
    const Task_Handle name = &Task_table[name##_index];
#define TASK(name, function, level, size, argument) { \
    .qElem = EMPTY_QUEUE(Task_table[name##_index].qElem), \
    .priority = level, \
    .mask = (level) < 0 ? 0 : BIT((level) & 31), \
    .mode = Task_Mode_INACTIVE, \
    .stackSize = size, \
    .stack = name##_stack, \
    .fxn = function, \
    .arg0 = argument, \
    .vitalTaskFlag = true, \
},
ALL_TASKS(TASK_HANDLE)
Task_Struct Task_table[] = { ALL_TASKS(TASK) };
Task_Struct *const ti_sysbios_knl_Task_Object__table__C = Task_table;
const int ti_sysbios_knl_Task_Object__count__C = TASK_COUNT;

static Task_Handle idleTasks[] = { &Task_table[Task_idle_index] };

Task_Module_State Task_module = {
    .locked = true,
    .vitalTasks = TASK_COUNT,
    .readyQ = Task_readyQ,
    .idleTask = idleTasks,
    .inactiveQ = EMPTY_QUEUE(Task_module.inactiveQ),
    .terminatedQ = EMPTY_QUEUE(Task_module.terminatedQ),
};

/* Swis. The first is the clock's. */

#define ALL_SWIS(SWI) SWI(Clock_swi, Clock_workFuncDynamic, SWI_PRIORITIES - 1, 0, 0) STATIC_SWIS(SWI)
enum { ALL_SWIS(INDEX) SWI_COUNT };

#define SWI_HANDLE(name, ...) const Swi_Handle name = &Swi_table[name##_index];
#define SWI(name, function, level, initial, argument) { \
    .qElem = EMPTY_QUEUE(Swi_table[name##_index].qElem), \
    .fxn = function, \
    .arg0 = argument, \
    .priority = level, \
    .mask = BIT(level), \
    .initTrigger = initial, \
    .trigger = initial, \
    .readyQ = &Swi_readyQ[level], \
},
STATIC_SWIS(SWI_HANDLE)
Swi_Struct Swi_table[] = { ALL_SWIS(SWI) };
Swi_Struct *const ti_sysbios_knl_Swi_Object__table__C = Swi_table;
const int ti_sysbios_knl_Swi_Object__count__C = SWI_COUNT;

/* Hwis. The first is the RTC's. Until start-up, irp holds two flags. */

#define ALL_HWIS(HWI) HWI(Timer_hwi, Timer_dynamicStub, 16 + IRQ_RTC, 0xFF, 0) STATIC_HWIS(HWI)
enum { ALL_HWIS(INDEX) HWI_COUNT };
enum { ENABLE_INTERRUPT = 1, USE_DISPATCHER = 2 };

#define HWI_HANDLE(name, ...) const Hwi_Handle name = &Hwi_table[name##_index];
#define HWI(name, function, number, level, argument) \
    { .arg = argument, .fxn = function, .irp = ENABLE_INTERRUPT | USE_DISPATCHER, .priority = level, .intNum = number },
STATIC_HWIS(HWI_HANDLE)
Hwi_Struct Hwi_table[] = { ALL_HWIS(HWI) };
Hwi_Struct *const ti_sysbios_family_arm_m3_Hwi_Object__table__C = Hwi_table;
const int ti_sysbios_family_arm_m3_Hwi_Object__count__C = HWI_COUNT;

/* Semaphores. Only a debugger looks for their table. */

enum { STATIC_SEMAPHORES(INDEX) SEMAPHORE_COUNT };
extern Semaphore_Struct Semaphore_table[SEMAPHORE_COUNT] KNL(Semaphore_Object__table__V);

#define SEMAPHORE_AT(self, initial, kind) \
    { .eventId = 1, .mode = kind, .count = initial, .pendQ = EMPTY_QUEUE(self.pendQ) }
#define SEMAPHORE_HANDLE(name, ...) const Semaphore_Handle name = &Semaphore_table[name##_index];
#define SEMAPHORE(name, initial, kind) SEMAPHORE_AT(Semaphore_table[name##_index], initial, kind),
STATIC_SEMAPHORES(SEMAPHORE_HANDLE)
Semaphore_Struct Semaphore_table[] = { STATIC_SEMAPHORES(SEMAPHORE) };
Semaphore_Struct *const ti_sysbios_knl_Semaphore_Object__table__C = SEMAPHORE_COUNT > 0 ? Semaphore_table : NULL;
const int ti_sysbios_knl_Semaphore_Object__count__C = SEMAPHORE_COUNT;

/* Mailboxes. Each message has a link before it, and is padded to the alignment. */

enum { STATIC_MAILBOXES(INDEX) MAILBOX_COUNT };
extern Mailbox_Struct Mailbox_table[MAILBOX_COUNT] KNL(Mailbox_Object__table__V);

#define MAILBOX_HANDLE(name, size, capacity) \
    static struct { Queue_Elem link; char message[size]; } ALIGNED name##_slots[capacity]; \
    const Mailbox_Handle name = &Mailbox_table[name##_index];
#define MAILBOX(name, size, capacity) { \
    .msgSize = size, \
    .numMsgs = capacity, \
    .numFreeMsgs = capacity, \
    .allocBuf = name##_slots, \
    .dataQue = EMPTY_QUEUE(Mailbox_table[name##_index].dataQue), \
    .freeQue = EMPTY_QUEUE(Mailbox_table[name##_index].freeQue), \
    .dataSem = SEMAPHORE_AT(Mailbox_table[name##_index].dataSem, 0, Semaphore_Mode_COUNTING), \
    .freeSem = SEMAPHORE_AT(Mailbox_table[name##_index].freeSem, capacity, Semaphore_Mode_COUNTING), \
},
STATIC_MAILBOXES(MAILBOX_HANDLE)
Mailbox_Struct Mailbox_table[] = { STATIC_MAILBOXES(MAILBOX) };
Mailbox_Struct *const ti_sysbios_knl_Mailbox_Object__table__C = MAILBOX_COUNT > 0 ? Mailbox_table : NULL;
const int ti_sysbios_knl_Mailbox_Object__count__C = MAILBOX_COUNT;
const size_t ti_sysbios_knl_Mailbox_maxTypeAlign__C = 8;

/* There are no static queues. */

Queue_Struct *const ti_sysbios_knl_Queue_Object__table__C = NULL;
const int ti_sysbios_knl_Queue_Object__count__C = 0;
