/*
 * TI-RTOS's API, for the kernel in ROM. Each function is bound to the symbol that it has in TI's SDKs. Most are
 * addresses in ROM, from kernel-DIE.ld, and this folder defines the rest. The ROM dictates every structure's layout.
 */
#ifndef TIRTOS_H
#define TIRTOS_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "config.h"

#define SYSBIOS(name) __asm__("ti_sysbios_" #name)
#define KNL(name) SYSBIOS(knl_##name)
#define M3(name) SYSBIOS(family_arm_m3_##name)
#define XDC(name) __asm__("xdc_runtime_" #name)
#define NORETURN __attribute__((noreturn))

typedef uintptr_t UArg;
typedef intptr_t IArg;
typedef uint16_t Bool;
typedef struct { uint32_t hi, lo; } Types_FreqHz, Types_Timestamp64;

/* Every module's parameters begin and end alike. NULL in place of them gives the defaults. */
typedef struct { size_t size; const char *name; } IInstance_Params;
#define PARAMS(...) \
    struct { size_t size; const void *self, *fxns; IInstance_Params *instance; __VA_ARGS__ IInstance_Params common; }
#define PARAMS_INIT(module, binding) \
    void module##_Params__init(void *params, const void *from, size_t size, size_t commonSize) binding; \
    static inline void module##_Params_init(module##_Params *params) \
    { \
        module##_Params__init(params, NULL, sizeof *params, sizeof params->common); \
    }

/* Errors. A call that fails fills in its Error_Block. If that is NULL, the program is aborted. */

typedef struct {
    uint16_t unused;
    IArg arg[2];
    uint32_t id;
    const char *msg;
    struct { uint16_t mod; const char *file; int line; } site;
    IArg extra[4];
} Error_Block;

extern const uint32_t Error_E_generic XDC(Error_E_generic__C);
void Error_init(Error_Block *eb) XDC(Error_init__E);
Bool Error_check(Error_Block *eb) XDC(Error_check__E);
void Error_print(Error_Block *eb) XDC(Error_print__E);
void Error_raiseX(Error_Block *eb, uint16_t mod, const char *file, int line, uint32_t id, IArg arg1, IArg arg2)
    XDC(Error_raiseX__E);
#define Error_raise(eb, id, arg1, arg2) Error_raiseX(eb, 0, __FILE__, __LINE__, id, (IArg)(arg1), (IArg)(arg2))

/* System. The formats are %c, %d, %p, %s, %u and %x, with a width that may begin with - or 0. */

int System_printf(const char *format, ...) XDC(System_printf__E);
int System_vprintf(const char *format, va_list arguments) XDC(System_vprintf__E);
void System_flush(void) XDC(SysMin_flush__E);
Bool System_atexit(void (*handler)(int status)) XDC(System_atexit__E);
NORETURN void System_exit(int status) XDC(System_exit__E);
NORETURN void System_abort(const char *message) XDC(System_abort__E);

/* BIOS */

#define BIOS_NO_WAIT 0u
#define BIOS_WAIT_FOREVER (~0u)
typedef enum { BIOS_ThreadType_Hwi, BIOS_ThreadType_Swi, BIOS_ThreadType_Task, BIOS_ThreadType_Main } BIOS_ThreadType;

NORETURN void BIOS_start(void) SYSBIOS(BIOS_start__E);
NORETURN void BIOS_exit(int status) SYSBIOS(BIOS_exit__E);
void BIOS_getCpuFreq(Types_FreqHz *frequency) SYSBIOS(BIOS_getCpuFreq__E);
BIOS_ThreadType BIOS_getThreadType(void) SYSBIOS(BIOS_getThreadType__E);

uint32_t Timestamp_get32(void) XDC(Timestamp_get32__E);
void Timestamp_get64(Types_Timestamp64 *stamp) XDC(Timestamp_get64__E);
void Timestamp_getFreq(Types_FreqHz *frequency) XDC(Timestamp_getFreq__E);

/* Queue: a ring, of which the queue itself is one element. Only get and put lock out interrupts. */

typedef struct Queue_Elem { struct Queue_Elem *volatile next, *volatile prev; } Queue_Elem, Queue_Struct, *Queue_Handle;
typedef PARAMS() Queue_Params;

Queue_Handle Queue_create(const Queue_Params *params, Error_Block *eb) KNL(Queue_create);
void Queue_construct(Queue_Struct *queue, const Queue_Params *params) KNL(Queue_construct);
void Queue_delete(Queue_Handle *queue) KNL(Queue_delete);
void Queue_destruct(Queue_Struct *queue) KNL(Queue_destruct);
Bool Queue_empty(Queue_Handle queue) KNL(Queue_empty__E);
void Queue_put(Queue_Handle queue, Queue_Elem *elem) KNL(Queue_put__E);
void *Queue_get(Queue_Handle queue) KNL(Queue_get__E);
void Queue_enqueue(Queue_Handle queue, Queue_Elem *elem) KNL(Queue_enqueue__E);
void *Queue_dequeue(Queue_Handle queue) KNL(Queue_dequeue__E);
void *Queue_head(Queue_Handle queue) KNL(Queue_head__E);
void *Queue_next(Queue_Elem *elem) KNL(Queue_next__E);
void Queue_remove(Queue_Elem *elem) KNL(Queue_remove__E);
void Queue_elemClear(Queue_Elem *elem) KNL(Queue_elemClear__E);

/* Memory. A heap of NULL is the default heap, and an alignment of 0 suits any type. */

typedef struct { size_t totalSize, totalFreeSize, largestFreeSize; } Memory_Stats;
typedef struct HeapMem_Header { struct HeapMem_Header *next; size_t size; } HeapMem_Header;
typedef struct {
    const struct IHeap_Fxns *fxns;
    size_t align;
    void *buf;
    HeapMem_Header head; /* The first free block, and the size of the whole heap. */
    size_t minBlockAlign;
} HeapMem_Struct, *HeapMem_Handle;
typedef PARAMS(size_t minBlockAlign; void *buf; size_t bufSize;) HeapMem_Params;

void *Memory_alloc(HeapMem_Handle heap, size_t size, size_t align, Error_Block *eb) XDC(Memory_alloc__E);
void *Memory_calloc(HeapMem_Handle heap, size_t size, size_t align, Error_Block *eb) XDC(Memory_calloc__E);
void *Memory_valloc(HeapMem_Handle heap, size_t size, size_t align, char value, Error_Block *eb) XDC(Memory_valloc__E);
void Memory_free(HeapMem_Handle heap, void *block, size_t size) XDC(Memory_free__E);
void Memory_getStats(HeapMem_Handle heap, Memory_Stats *stats) XDC(Memory_getStats__E);
void HeapMem_Params_init(HeapMem_Params *params);
HeapMem_Handle HeapMem_create(const HeapMem_Params *params, Error_Block *eb) SYSBIOS(heaps_HeapMem_create);
void HeapMem_delete(HeapMem_Handle *heap) SYSBIOS(heaps_HeapMem_Object__delete__S);

/* Hwi. Interrupt n is exception 16 + n. Priorities go from 0x20, the most urgent, to 0xE0, in steps of 0x20. */

typedef void (*Hwi_FuncPtr)(UArg arg);
typedef struct {
    const void *fxns;
    UArg arg;
    Hwi_FuncPtr fxn;
    UArg irp; /* Where it last interrupted. */
    uint8_t priority;
    int16_t intNum;
    void *hookEnv;
} Hwi_Struct, *Hwi_Handle;
typedef PARAMS(uint8_t maskSetting; UArg arg; Bool enableInt; int eventId, priority; Bool useDispatcher;) Hwi_Params;
typedef struct { size_t hwiStackPeak, hwiStackSize; void *hwiStackBase; } Hwi_StackInfo;
PARAMS_INIT(Hwi, M3(Hwi_Params__init__S))

Hwi_Handle Hwi_create(int intNum, Hwi_FuncPtr fxn, const Hwi_Params *params, Error_Block *eb) M3(Hwi_create);
void Hwi_construct(Hwi_Struct *hwi, int intNum, Hwi_FuncPtr fxn, const Hwi_Params *params, Error_Block *eb)
    M3(Hwi_construct);
void Hwi_delete(Hwi_Handle *hwi) M3(Hwi_delete);
void Hwi_destruct(Hwi_Struct *hwi) M3(Hwi_destruct);
unsigned Hwi_disable(void) M3(Hwi_disableFxn__E);
unsigned Hwi_enable(void) M3(Hwi_enableFxn__E);
void Hwi_restore(unsigned key) M3(Hwi_restoreFxn__E);
unsigned Hwi_disableInterrupt(unsigned intNum) M3(Hwi_disableInterrupt__E);
unsigned Hwi_enableInterrupt(unsigned intNum) M3(Hwi_enableInterrupt__E);
void Hwi_setPriority(unsigned intNum, unsigned priority) M3(Hwi_setPriority__E);
void Hwi_plug(unsigned intNum, void (*handler)(void)) M3(Hwi_plug__E);
void Hwi_post(unsigned intNum) M3(Hwi_post__E);
Bool Hwi_getStackInfo(Hwi_StackInfo *info, Bool computePeak) M3(Hwi_getStackInfo__E);

/* Swi: runs to its end on the system stack, after all Hwis and before any task. */

typedef void (*Swi_FuncPtr)(UArg arg0, UArg arg1);
typedef struct {
    Queue_Elem qElem;
    Swi_FuncPtr fxn;
    UArg arg0, arg1;
    unsigned priority, mask;
    Bool posted;
    unsigned initTrigger, trigger;
    Queue_Handle readyQ;
    void *hookEnv;
} Swi_Struct, *Swi_Handle;
typedef PARAMS(UArg arg0; UArg arg1; unsigned priority; unsigned trigger;) Swi_Params;
PARAMS_INIT(Swi, KNL(Swi_Params__init__S))

Swi_Handle Swi_create(Swi_FuncPtr fxn, const Swi_Params *params, Error_Block *eb) KNL(Swi_create);
void Swi_construct(Swi_Struct *swi, Swi_FuncPtr fxn, const Swi_Params *params, Error_Block *eb) KNL(Swi_construct);
void Swi_delete(Swi_Handle *swi) KNL(Swi_delete);
void Swi_destruct(Swi_Struct *swi) KNL(Swi_destruct);
unsigned Swi_disable(void) KNL(Swi_disable__E);
void Swi_restore(unsigned key) KNL(Swi_restore__E);
Bool Swi_enabled(void) KNL(Swi_enabled__E);
void Swi_post(Swi_Handle swi) KNL(Swi_post__E);
/* These change the trigger. The first two then post the Swi, and the others do if that made it 0. */
void Swi_or(Swi_Handle swi, unsigned mask) KNL(Swi_or__E);
void Swi_inc(Swi_Handle swi) KNL(Swi_inc__E);
void Swi_andn(Swi_Handle swi, unsigned mask) KNL(Swi_andn__E);
void Swi_dec(Swi_Handle swi) KNL(Swi_dec__E);
unsigned Swi_getTrigger(void) KNL(Swi_getTrigger__E);
Swi_Handle Swi_self(void) KNL(Swi_self__E);

/* Clock: calls a function from a Swi, after a time-out and then with a period. Both are in ticks. */

#define Clock_tickPeriod 10u /* microseconds */
typedef void (*Clock_FuncPtr)(UArg arg);
typedef struct {
    Queue_Elem elem;
    uint32_t timeout, currTimeout, period;
    volatile Bool active;
    Clock_FuncPtr fxn;
    UArg arg;
} Clock_Struct, *Clock_Handle;
typedef PARAMS(Bool startFlag; uint32_t period; UArg arg;) Clock_Params;
PARAMS_INIT(Clock, KNL(Clock_Params__init__S))

Clock_Handle Clock_create(Clock_FuncPtr fxn, uint32_t timeout, const Clock_Params *params, Error_Block *eb)
    KNL(Clock_create);
void Clock_construct(Clock_Struct *clock, Clock_FuncPtr fxn, uint32_t timeout, const Clock_Params *params)
    KNL(Clock_construct);
void Clock_delete(Clock_Handle *clock) KNL(Clock_delete);
void Clock_destruct(Clock_Struct *clock) KNL(Clock_destruct);
void Clock_start(Clock_Handle clock) KNL(Clock_start__E);
void Clock_stop(Clock_Handle clock) KNL(Clock_stop__E);
void Clock_setTimeout(Clock_Handle clock, uint32_t timeout) KNL(Clock_setTimeout__E);
uint32_t Clock_getTicks(void) KNL(Clock_getTicks__E);
static inline void Clock_setPeriod(Clock_Handle clock, uint32_t period) { clock->period = period; }
static inline bool Clock_isActive(Clock_Handle clock) { return clock->active; }

/* Task. The highest priority runs. The idle task has 0, and one with -1 never runs. */

typedef void (*Task_FuncPtr)(UArg arg0, UArg arg1);
typedef enum {
    Task_Mode_RUNNING,
    Task_Mode_READY,
    Task_Mode_BLOCKED,
    Task_Mode_TERMINATED,
    Task_Mode_INACTIVE,
} Task_Mode;
typedef struct {
    Queue_Elem qElem;
    volatile int priority;
    unsigned mask;
    void *context;
    Task_Mode mode;
    struct Task_PendElem *pendElem;
    size_t stackSize;
    void *stack;
    HeapMem_Handle stackHeap;
    Task_FuncPtr fxn;
    UArg arg0, arg1;
    void *env, *hookEnv;
    Bool vitalTaskFlag;
    Queue_Handle readyQ;
    unsigned curCoreId, affinity;
} Task_Struct, *Task_Handle;
typedef PARAMS(UArg arg0; UArg arg1; int priority; void *stack; size_t stackSize; HeapMem_Handle stackHeap; void *env;
               Bool vitalTaskFlag; unsigned affinity;) Task_Params;
typedef struct {
    int priority;
    void *stack;
    size_t stackSize;
    HeapMem_Handle stackHeap;
    void *env;
    Task_Mode mode;
    void *sp;
    size_t used;
} Task_Stat;
PARAMS_INIT(Task, KNL(Task_Params__init__S))

Task_Handle Task_create(Task_FuncPtr fxn, const Task_Params *params, Error_Block *eb) KNL(Task_create);
void Task_construct(Task_Struct *task, Task_FuncPtr fxn, const Task_Params *params, Error_Block *eb)
    KNL(Task_construct);
void Task_delete(Task_Handle *task) KNL(Task_delete);
void Task_destruct(Task_Struct *task) KNL(Task_destruct);
Task_Handle Task_self(void) KNL(Task_self__E);
void Task_sleep(uint32_t ticks) KNL(Task_sleep__E);
void Task_yield(void) KNL(Task_yield__E);
NORETURN void Task_exit(void) KNL(Task_exit__E);
unsigned Task_disable(void) KNL(Task_disable__E);
void Task_enable(void) KNL(Task_enable__E);
void Task_restore(unsigned key) KNL(Task_restore__E);
int Task_setPri(Task_Handle task, int priority) KNL(Task_setPri__E);
Task_Mode Task_getMode(Task_Handle task) KNL(Task_getMode__E);
void Task_stat(Task_Handle task, Task_Stat *stat) KNL(Task_stat__E);

/* Event: one task waits for all the bits of andMask or any of orMask, and gets those that it consumed. */

typedef struct { volatile unsigned postedEvents; Queue_Struct pendQ; } Event_Struct, *Event_Handle;
typedef PARAMS() Event_Params;

Event_Handle Event_create(const Event_Params *params, Error_Block *eb) KNL(Event_create);
void Event_construct(Event_Struct *event, const Event_Params *params) KNL(Event_construct);
void Event_delete(Event_Handle *event) KNL(Event_delete);
void Event_destruct(Event_Struct *event) KNL(Event_destruct);
unsigned Event_pend(Event_Handle event, unsigned andMask, unsigned orMask, uint32_t timeout) KNL(Event_pend__E);
void Event_post(Event_Handle event, unsigned bits) KNL(Event_post__E);

/* Semaphore */

/* The kernel in ROM serves waiters in the order that they came, also in the last two modes. */
typedef enum {
    Semaphore_Mode_COUNTING,
    Semaphore_Mode_BINARY,
    Semaphore_Mode_COUNTING_PRIORITY,
    Semaphore_Mode_BINARY_PRIORITY,
} Semaphore_Mode;
typedef struct {
    Event_Handle event;
    unsigned eventId;
    Semaphore_Mode mode;
    volatile uint16_t count;
    Queue_Struct pendQ;
} Semaphore_Struct, *Semaphore_Handle;
typedef PARAMS(Event_Handle event; unsigned eventId; Semaphore_Mode mode;) Semaphore_Params;
PARAMS_INIT(Semaphore, KNL(Semaphore_Params__init__S))

Semaphore_Handle Semaphore_create(int count, const Semaphore_Params *params, Error_Block *eb) KNL(Semaphore_create);
void Semaphore_construct(Semaphore_Struct *semaphore, int count, const Semaphore_Params *params)
    KNL(Semaphore_construct);
void Semaphore_delete(Semaphore_Handle *semaphore) KNL(Semaphore_delete);
void Semaphore_destruct(Semaphore_Struct *semaphore) KNL(Semaphore_destruct);
Bool Semaphore_pend(Semaphore_Handle semaphore, uint32_t timeout) KNL(Semaphore_pend__E);
void Semaphore_post(Semaphore_Handle semaphore) KNL(Semaphore_post__E);
static inline int Semaphore_getCount(Semaphore_Handle semaphore) { return semaphore->count; }

/* Mailbox: a queue of messages of one size, which are copied in and out. */

typedef struct {
    HeapMem_Handle heap;
    size_t msgSize;
    unsigned numMsgs;
    void *buf;
    unsigned numFreeMsgs;
    void *allocBuf;
    Queue_Struct dataQue, freeQue;
    Semaphore_Struct dataSem, freeSem;
} Mailbox_Struct, *Mailbox_Handle;
typedef PARAMS(HeapMem_Handle heap; Event_Handle readerEvent; unsigned readerEventId; Event_Handle writerEvent;
               unsigned writerEventId; void *buf; size_t bufSize;) Mailbox_Params;
PARAMS_INIT(Mailbox, KNL(Mailbox_Params__init__S))

Mailbox_Handle Mailbox_create(size_t msgSize, unsigned numMsgs, const Mailbox_Params *params, Error_Block *eb)
    KNL(Mailbox_create);
void Mailbox_construct(Mailbox_Struct *mailbox, size_t msgSize, unsigned numMsgs, const Mailbox_Params *params,
                       Error_Block *eb) KNL(Mailbox_construct);
void Mailbox_delete(Mailbox_Handle *mailbox) KNL(Mailbox_delete);
void Mailbox_destruct(Mailbox_Struct *mailbox) KNL(Mailbox_destruct);
Bool Mailbox_pend(Mailbox_Handle mailbox, void *msg, uint32_t timeout) KNL(Mailbox_pend__E);
Bool Mailbox_post(Mailbox_Handle mailbox, const void *msg, uint32_t timeout) KNL(Mailbox_post__E);
static inline int Mailbox_getNumPendingMsgs(Mailbox_Handle mailbox) { return mailbox->numMsgs - mailbox->numFreeMsgs; }

/* GateMutex: a lock for tasks, which its owner may enter again. */

typedef struct { const struct IGateProvider_Fxns *fxns; Task_Handle owner; Semaphore_Struct sem; } GateMutex_Struct;
typedef GateMutex_Struct *GateMutex_Handle;
typedef PARAMS() GateMutex_Params;

GateMutex_Handle GateMutex_create(const GateMutex_Params *params, Error_Block *eb) SYSBIOS(gates_GateMutex_create);
void GateMutex_construct(GateMutex_Struct *gate, const GateMutex_Params *params) SYSBIOS(gates_GateMutex_construct);
void GateMutex_delete(GateMutex_Handle *gate) SYSBIOS(gates_GateMutex_delete);
void GateMutex_destruct(GateMutex_Struct *gate) SYSBIOS(gates_GateMutex_destruct);
IArg GateMutex_enter(GateMutex_Handle gate) SYSBIOS(gates_GateMutex_enter__E);
void GateMutex_leave(GateMutex_Handle gate, IArg key) SYSBIOS(gates_GateMutex_leave__E);

/* TI's structures are opaque, so its programs turn them into handles. */
#define Clock_handle(clock) (clock)
#define Event_handle(event) (event)
#define Hwi_handle(hwi) (hwi)
#define Mailbox_handle(mailbox) (mailbox)
#define Queue_handle(queue) (queue)
#define Semaphore_handle(semaphore) (semaphore)
#define Swi_handle(swi) (swi)
#define Task_handle(task) (task)

/* The handles of the static objects in app_config.h, and their functions. */
#define DECLARE_TASK(name, fxn, ...) extern const Task_Handle name; void fxn(UArg, UArg);
#define DECLARE_SWI(name, fxn, ...) extern const Swi_Handle name; void fxn(UArg, UArg);
#define DECLARE_HWI(name, fxn, ...) extern const Hwi_Handle name; void fxn(UArg);
#define DECLARE_SEMAPHORE(name, ...) extern const Semaphore_Handle name;
#define DECLARE_MAILBOX(name, ...) extern const Mailbox_Handle name;
STATIC_TASKS(DECLARE_TASK)
STATIC_SWIS(DECLARE_SWI)
STATIC_HWIS(DECLARE_HWI)
STATIC_SEMAPHORES(DECLARE_SEMAPHORE)
STATIC_MAILBOXES(DECLARE_MAILBOX)

#endif
