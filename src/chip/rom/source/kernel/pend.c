#include "pend.h"

/* Ends a wait that is still going on. Interrupts and tasks must be locked. */
INLINE void end_wait(Waiter *waiter, PendState outcome) {
  waiter->state = outcome;
  ring_remove(&waiter->elem.qElem);
  if (outcome == PEND_POSTED && waiter->elem.clock) Clock_stop(waiter->elem.clock);
  Task_unblockI(waiter->elem.task);
}

void wake_waiter(Waiter *waiter, uint32_t key) {
  uint32_t taskKey = lock_tasks();
  end_wait(waiter, PEND_POSTED);
  unlock_interrupts(key);
  Task_restore(taskKey);
}

void Task_pendTimeout(UArg argument) {
  Waiter *waiter = (Waiter *)argument;
  uint32_t key = lock_interrupts();
  /* An interrupt may have posted since the clock fell due. */
  if (waiter->state == PEND_CLOCK_WAIT) end_wait(waiter, PEND_TIMEOUT);
  unlock_interrupts(key);
}

void Task_sleepTimeout(UArg elem) {
  uint32_t key = lock_interrupts();
  Task_unblockI(((PendElem *)elem)->task);
  unlock_interrupts(key);
}

void Task_sleep(uint32_t ticks) {
  if (ticks == 0) return;
  PendElem elem;
  ring_clear(&elem.qElem);
  unlock_interrupts(block_until(&elem, Task_sleepTimeout, ticks, lock_interrupts()));
}
