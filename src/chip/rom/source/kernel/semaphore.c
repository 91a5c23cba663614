/* Semaphores. Waiters are served in the order in which they came, whatever the mode says of priorities. */
#include "pend.h"

extern const Class Semaphore_class;
DEFINE_PARAMS_INIT(Semaphore)

/* Only the CC2640R2's semaphores can have an event, which is set for as long as they can be taken. */
#if CC26X0R2
DEFAULTS(Semaphore_Params, Semaphore_defaults, .eventId = 1);
const size_t Semaphore_pendQ_offset = offsetof(Semaphore, pendQ);

extern void (*const Semaphore_eventPost)(struct Event *event, uint32_t id);
extern void (*const Semaphore_eventSync)(struct Event *event, uint32_t id, uint32_t count);

INLINE void post_event(Semaphore *semaphore) {
  if (semaphore->event) Semaphore_eventPost(semaphore->event, semaphore->eventId);
}

INLINE void sync_event(Semaphore *semaphore, uint32_t count) {
  if (semaphore->event) Semaphore_eventSync(semaphore->event, semaphore->eventId, count);
}
#else
INLINE void post_event(Semaphore *semaphore) {}
INLINE void sync_event(Semaphore *semaphore, uint32_t count) {}
#endif

Bool Semaphore_pend(Semaphore *semaphore, uint32_t timeout) {
  Waiter waiter;
  uint32_t key = lock_interrupts();
  bool isTaken = semaphore->count > 0;
  if (isTaken) {
    semaphore->count--;
  } else if (timeout != 0) {
    key = wait_in(&semaphore->pendQ, &waiter, timeout, key);
    isTaken = waiter.state == PEND_POSTED;
  }
  if (isTaken || timeout != 0) sync_event(semaphore, semaphore->count);
  unlock_interrupts(key);
  return isTaken;
}

void Semaphore_post(Semaphore *semaphore) {
  uint32_t key = lock_interrupts();
  if (!ring_is_empty(&semaphore->pendQ)) return wake_waiter((Waiter *)semaphore->pendQ.next, key);
  semaphore->count = semaphore->mode & SEMAPHORE_BINARY ? 1 : semaphore->count + 1;
  unlock_interrupts(key);
  post_event(semaphore);
}

void Semaphore_Instance_init(Semaphore *semaphore, int count, const Semaphore_Params *params) {
  semaphore->mode = params->mode;
  semaphore->count = count;
  semaphore->event = params->event;
  semaphore->eventId = params->eventId;
  Queue_construct(&semaphore->pendQ, NULL);
  uint32_t key = lock_interrupts();
  if (count) post_event(semaphore);
  else sync_event(semaphore, 0);
  unlock_interrupts(key);
}

void Semaphore_construct(Semaphore *semaphore, int count, const Semaphore_Params *given) {
  Semaphore_Params params;
  begin_object(&Semaphore_class, semaphore, &params, given);
  Semaphore_Instance_init(semaphore, count, &params);
}

Semaphore *Semaphore_create(int count, const Semaphore_Params *params, Error_Block *eb) {
  Semaphore *semaphore = allocate_object(&Semaphore_class, eb);
  if (semaphore) Semaphore_construct(semaphore, count, params);
  return semaphore;
}

void Semaphore_destruct(Semaphore *semaphore) { sync_event(semaphore, 0); }
DEFINE_DELETE(Semaphore)
