/* How a task waits for a semaphore, an event or a time. All that the wait needs lies on the task's own stack. */
#pragma once

#include "kernel.h"

/* The part that every kind of wait has, by which a task can be deleted in the middle of one. */
typedef struct PendElem {
  /* In the ring of those that wait for the same object. */
  Queue qElem;
  Task *task;
  /* For the time-out, if there is one. */
  Clock *clock;
} PendElem;

typedef enum { PEND_TIMEOUT, PEND_POSTED, PEND_CLOCK_WAIT, PEND_WAIT_FOREVER } PendState;

typedef struct {
  PendElem elem;
  volatile PendState state;
} Waiter;
LAYOUT(Waiter, 20);

/* Clock functions, whose argument is the PendElem. */
void Task_sleepTimeout(UArg elem);
void Task_pendTimeout(UArg waiter);

/* Ends a wait because its object was posted, and unlocks interrupts with `key`. The waiter may run at once. */
void wake_waiter(Waiter *waiter, uint32_t key);

/*
 * Blocks the running task until it is unblocked. Interrupts are locked before and after. `key` is theirs, and the
 * new one is returned: having waited, the task has them enabled.
 */
INLINE uint32_t block_until(PendElem *elem, void (*onTimeout)(UArg), uint32_t timeout, uint32_t key) {
  Clock clock;
  uint32_t taskKey = lock_tasks();
  elem->task = Task_module.curTask;
  elem->clock = timeout == WAIT_FOREVER ? NULL : &clock;
  elem->task->pendElem = elem;
  Task_blockI(elem->task);
  if (elem->clock) {
    Clock_addI(&clock, onTimeout, timeout, (UArg)elem);
    Clock_startI(&clock);
  }
  unlock_interrupts(key);
  Task_restore(taskKey);

  key = lock_interrupts();
  if (elem->clock) ring_remove(&clock.elem);
  elem->task->pendElem = NULL;
  return key;
}

/* The same, in the ring of an object's waiters. */
INLINE uint32_t wait_in(Queue *pendQ, Waiter *waiter, uint32_t timeout, uint32_t key) {
  waiter->state = timeout == WAIT_FOREVER ? PEND_WAIT_FOREVER : PEND_CLOCK_WAIT;
  ring_append(pendQ, &waiter->elem.qElem);
  return block_until(&waiter->elem, Task_pendTimeout, timeout, key);
}
