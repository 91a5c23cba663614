/* Rings for applications. Queue_get and Queue_put are the ones that an interrupt cannot come between. */
#include "runtime.h"

extern const Class Queue_class;
DEFINE_OBJECT_GET(Queue)
#if CC26X0R2
DEFAULTS(PlainParams, Queue_defaults);
#endif

void Queue_Instance_init(Queue *queue) { ring_clear(queue); }

void Queue_construct(Queue *queue, const PlainParams *given) {
  PlainParams params;
  begin_object(&Queue_class, queue, &params, given);
  Queue_Instance_init(queue);
}

Queue *Queue_create(const PlainParams *params, Error_Block *eb) {
  Queue *queue = allocate_object(&Queue_class, eb);
  if (queue) Queue_construct(queue, params);
  return queue;
}

void Queue_destruct(Queue *queue) {}
DEFINE_DELETE(Queue)

void Queue_elemClear(Queue *elem) { ring_clear(elem); }
Queue *Queue_head(Queue *queue) { return queue->next; }
Queue *Queue_next(Queue *elem) { return elem->next; }

/* An empty queue gives itself. */
Queue *Queue_get(Queue *queue) {
  uint32_t key = lock_interrupts();
  Queue *first = queue->next;
  ring_remove(first);
  unlock_interrupts(key);
  return first;
}

void Queue_put(Queue *queue, Queue *elem) {
  uint32_t key = lock_interrupts();
  ring_append(queue, elem);
  unlock_interrupts(key);
}
