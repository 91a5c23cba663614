/*
 * The threads of the kernel, and what they wait with. From the most urgent down:
 *
 * - A Hwi is an interrupt handler. It runs in handler mode, on the system stack (MSP).
 * - A Swi is a function that runs to its end once posted. It runs in thread mode, on the system stack.
 * - A task has a stack of its own (PSP), and can block.
 *
 * Each kind locks the schedulers below it while it runs, and whoever unlocks a scheduler runs what has become ready.
 * A function whose name ends in I must be called with interrupts locked.
 */
#pragma once

#include "runtime.h"

#define WAIT_FOREVER 0xffffffffu
/* What a stack is filled with, so that its peak can be told. */
#define UNUSED_STACK 0xbe

typedef enum { THREAD_HWI, THREAD_SWI, THREAD_TASK, THREAD_MAIN } ThreadType;
LAYOUT(ThreadType, 1);

typedef struct {
  uint32_t hi, lo;
} HighLow;

extern struct {
  HighLow cpuFreq;
  uint32_t rtsGateCount, rtsGateKey;
  void *rtsGate;
  ThreadType threadType;
  void *smpThreadType;
  void (*startFunc)(void);
  void (*exitFunc)(int status);
} BIOS_module;

/* Returns the one before. */
static inline ThreadType swap_thread_type(ThreadType type) {
  ThreadType previous = BIOS_module.threadType;
  BIOS_module.threadType = type;
  return previous;
}

/* A scheduler has a ring for each priority, and a set with a bit for each ring that is not empty. */
static inline Queue *most_urgent(Queue *readyQ, uint32_t set) { return &readyQ[31 - __builtin_clz(set)]; }

void Queue_construct(Queue *queue, const PlainParams *params);

/* Clocks */

typedef struct {
  Queue elem;
  uint32_t timeout;
  /* The tick at which it is due. */
  uint32_t currTimeout;
  uint32_t period;
  volatile Bool active;
  void (*fxn)(UArg arg);
  UArg arg;
} Clock;
LAYOUT(Clock, 32);

void Clock_addI(Clock *clock, void (*fxn)(UArg), uint32_t timeout, UArg arg);
void Clock_startI(Clock *clock);
void Clock_stop(Clock *clock);

/* Swis */

typedef struct {
  Queue qElem;
  void (*fxn)(UArg arg0, UArg arg1);
  UArg arg0, arg1;
  uint32_t priority, mask;
  Bool posted;
  uint32_t initTrigger, trigger;
  Queue *readyQ;
  void *hookEnv;
} Swi;
LAYOUT(Swi, 48);

extern struct {
  volatile Bool locked;
  uint32_t curSet, curTrigger;
  Swi *curSwi;
  /* Of the Swi that is running. Only those in later rings may preempt it. */
  Queue *curQ;
  Queue *readyQ;
  Swi **constructedSwis;
} Swi_module;

/* Returns the key for Swi_restore or Swi_restoreHwi. */
static inline uint32_t lock_swis(void) {
  uint32_t key = Swi_module.locked;
  Swi_module.locked = true;
  return key;
}

void Swi_restoreHwi(uint32_t key);

/* Tasks */

typedef enum { TASK_RUNNING, TASK_READY, TASK_BLOCKED, TASK_TERMINATED, TASK_INACTIVE } Task_Mode;

typedef struct Task {
  Queue qElem;
  /* A task with a negative one is kept from running. */
  int priority;
  uint32_t mask;
  /* Its stack pointer, while another runs. */
  void *context;
  /* The running task's is TASK_READY too. */
  Task_Mode mode;
  struct PendElem *pendElem;
  size_t stackSize;
  uint8_t *stack;
  Heap *stackHeap;
  void (*fxn)(UArg arg0, UArg arg1);
  UArg arg0, arg1;
  void *env, *hookEnv;
  Bool vitalTaskFlag;
  Queue *readyQ;
  uint32_t curCoreId, affinity;
} Task;
LAYOUT(Task, 76);

extern struct {
  volatile Bool locked;
  volatile uint32_t curSet;
  /* The rings have changed since the scheduler last looked. */
  Bool workFlag;
  uint32_t vitalTasks;
  Task *curTask;
  /* Of the running task, or null once that has to give way even to tasks of no higher priority. */
  Queue *curQ;
  Queue *readyQ;
  void *smp[4];
  Task **idleTask, **constructedTasks;
  Queue inactiveQ, terminatedQ;
} Task_module;

/* Returns the key for Task_restore or Task_restoreHwi. */
static inline uint32_t lock_tasks(void) {
  uint32_t key = Task_module.locked;
  Task_module.locked = true;
  return key;
}

INLINE void remove_from_ready(Task *task) {
  ring_remove(&task->qElem);
  if (ring_is_empty(task->readyQ)) Task_module.curSet &= ~task->mask;
}

Task *Task_self(void);
void Task_restore(uint32_t key);
void Task_restoreHwi(uint32_t key);
void Task_blockI(Task *task);
void Task_unblockI(Task *task);
void Task_enter(void);
void Task_exit(void);
void Task_processVitalTaskFlag(Task *task);

/* Semaphores */

typedef struct {
  struct Event *event;
  uint32_t eventId;
  uint8_t mode;
  volatile uint16_t count;
  Queue pendQ;
} Semaphore;
LAYOUT(Semaphore, 20);

typedef struct {
  ParamsHeader header;
  struct Event *event;
  uint32_t eventId;
  uint8_t mode;
  InstanceParams instance;
} Semaphore_Params;
LAYOUT(Semaphore_Params, 36);

/* The bit of `mode` that tells a binary semaphore from a counting one. */
#define SEMAPHORE_BINARY 1

void Semaphore_Params_init(void *params, const void *from, size_t size, size_t instanceSize);
void Semaphore_construct(Semaphore *semaphore, int count, const Semaphore_Params *params);
void Semaphore_destruct(Semaphore *semaphore);
Bool Semaphore_pend(Semaphore *semaphore, uint32_t timeout);
void Semaphore_post(Semaphore *semaphore);

/* Gates */

typedef struct {
  const void *fxns;
  Task *owner;
  Semaphore sem;
} GateMutex;
LAYOUT(GateMutex, 28);

UArg GateMutex_enter(GateMutex *gate);
void GateMutex_leave(GateMutex *gate, UArg key);
