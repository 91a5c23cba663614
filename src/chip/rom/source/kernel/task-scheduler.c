/* Which task runs: the first in the most urgent ring that has any. */
#include "hwi.h"

void TaskSupport_swap(void **from, void *const *to);
void ti_sysbios_knl_Idle_run__E(void);

/* What to do while no task is ready: there is no idle task, or it has blocked. */
extern void (*const Task_allBlockedFunc)(void);

void Task_blockI(Task *task) {
  remove_from_ready(task);
  if (task == Task_module.curTask) Task_module.curQ = NULL;
  task->mode = TASK_BLOCKED;
  Task_module.workFlag = true;
}

void Task_unblockI(Task *task) {
  ring_append(task->readyQ, &task->qElem);
  Task_module.curSet |= task->mask;
  task->mode = TASK_READY;
  Task_module.workFlag = true;
}

void Task_unblock(Task *task) {
  uint32_t key = lock_interrupts();
  Task_unblockI(task);
  unlock_interrupts(key);
}

/* Interrupts are locked before and after. A function of the application's own has to let them in itself. */
void Task_allBlockedFunction(void) {
  void (*function)(void) = Task_allBlockedFunc;
  if (!function || function == ti_sysbios_knl_Idle_run__E) enable_interrupts();
  if (function) function();
  lock_interrupts();
}

INLINE Queue *wait_for_ready_task(void) {
  while (!Task_module.curSet) Task_allBlockedFunction();
  Task_module.workFlag = false;
  return most_urgent(Task_module.readyQ, Task_module.curSet);
}

INLINE void switch_to_first(Queue *ring, void **context) {
  Task_module.curQ = ring;
  Task_module.curTask = (Task *)ring->next;
  TaskSupport_swap(context, &Task_module.curTask->context);
}

/* Returns when this task is the one to run. Interrupts and tasks are locked, and are handed to the next task so. */
INLINE void schedule(void) {
  do {
    Queue *ring = wait_for_ready_task();
    if (ring > Task_module.curQ) switch_to_first(ring, &Task_module.curTask->context);
  } while (Task_module.workFlag);
}

void Task_schedule(void) { schedule(); }

INLINE void unlock_tasks(void) {
  if (Task_module.workFlag && !Swi_module.locked) schedule();
  Task_module.locked = false;
}

void Task_restoreHwi(uint32_t key) {
  if (!key) unlock_tasks();
}

void Task_restore(uint32_t key) {
  if (key) return;
  lock_interrupts();
  unlock_tasks();
  enable_interrupts();
}

void Task_enable(void) { Task_restore(false); }

/* A new task has no call of the scheduler to return from, so it unlocks here. */
void Task_enter(void) { Task_restore(false); }

void Task_yield(void) {
  uint32_t taskKey = lock_tasks();
  uint32_t key = lock_interrupts();
  Queue *ring = Task_module.curQ;
  if (ring) {
    Queue *first = ring->next;
    ring_remove(first);
    ring_append(ring, first);
  }
  Task_module.curQ = NULL;
  Task_module.workFlag = true;
  unlock_interrupts(key);
  Task_restore(taskKey);
}

/* The program ends with the last of its vital tasks. */
void Task_processVitalTaskFlag(Task *task) {
  if (task->vitalTaskFlag && --Task_module.vitalTasks == 0) BIOS_module.exitFunc(0);
}

void Task_exit(void) {
  Task *task = Task_module.curTask;
  lock_tasks();
  uint32_t key = lock_interrupts();
  Task_blockI(task);
  task->mode = TASK_TERMINATED;
  Task_processVitalTaskFlag(task);
  ring_clear(&task->qElem);
  unlock_interrupts(key);
  Task_restore(false);
}

/* Leaves main for good. Its stack becomes the system stack. */
void Task_startCore(void) {
  void *mainContext;
  lock_interrupts();
  Queue *ring = wait_for_ready_task();
  BIOS_module.threadType = THREAD_TASK;
  Hwi_switchFromBootStack();
  switch_to_first(ring, &mainContext);
}

void Task_startup(void) { Task_startCore(); }
