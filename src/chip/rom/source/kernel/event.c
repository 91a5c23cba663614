/* Sets of flags that one task waits for. Applications for the older dies have these in flash. */
#include "pend.h"

#if CC26X0R2

typedef struct Event {
  volatile uint32_t postedEvents;
  Queue pendQ;
} Event;

typedef struct {
  Waiter waiter;
  volatile uint32_t matchingEvents;
  uint32_t andMask, orMask;
} EventWaiter;
LAYOUT(EventWaiter, 32);

extern const Class Event_class;
DEFINE_PARAMS_INIT(Event)
DEFAULTS(PlainParams, Event_defaults);
const size_t Event_pendQ_offset = offsetof(Event, pendQ);

/* Takes and returns the flags that end a wait for all of `all` or any of `any`. Interrupts must be locked. */
uint32_t Event_checkEvents(Event *event, uint32_t all, uint32_t any) {
  uint32_t posted = event->postedEvents;
  uint32_t taken = (posted & any) | ((posted & all) == all ? all : 0);
  event->postedEvents = posted & ~taken;
  return taken;
}

uint32_t Event_pend(Event *event, uint32_t all, uint32_t any, uint32_t timeout) {
  EventWaiter own;
  own.andMask = all;
  own.orMask = any;
  uint32_t key = lock_interrupts();
  own.matchingEvents = Event_checkEvents(event, all, any);
  if (!own.matchingEvents && timeout != 0) key = wait_in(&event->pendQ, &own.waiter, timeout, key);
  unlock_interrupts(key);
  return own.matchingEvents;
}

void Event_post(Event *event, uint32_t flags) {
  uint32_t key = lock_interrupts();
  event->postedEvents |= flags;
  if (ring_is_empty(&event->pendQ)) return unlock_interrupts(key);
  EventWaiter *first = (EventWaiter *)event->pendQ.next;
  first->matchingEvents = Event_checkEvents(event, first->andMask, first->orMask);
  if (first->matchingEvents) wake_waiter(&first->waiter, key);
  else unlock_interrupts(key);
}

/* Makes flags say whether a semaphore has a count. */
void Event_sync(Event *event, uint32_t flags, uint32_t count) {
  if (count) event->postedEvents |= flags;
  else event->postedEvents &= ~flags;
}

void Event_Instance_init(Event *event) {
  event->postedEvents = 0;
  Queue_construct(&event->pendQ, NULL);
}

void Event_construct(Event *event, const PlainParams *given) {
  PlainParams params;
  begin_object(&Event_class, event, &params, given);
  Event_Instance_init(event);
}

Event *Event_create(const PlainParams *params, Error_Block *eb) {
  Event *event = allocate_object(&Event_class, eb);
  if (event) Event_construct(event, params);
  return event;
}

void Event_destruct(Event *event) {}
DEFINE_DELETE(Event)

#endif
