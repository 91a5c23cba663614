/* Messages of one size, copied in and out. A ring of free buffers and one of full ones each have a semaphore. */
#include "kernel.h"

typedef struct {
  Heap *heap;
  size_t msgSize;
  uint32_t numMsgs;
  /* The application's own buffers, if it gave any. */
  void *buf;
  uint32_t numFreeMsgs;
  /* Otherwise these. */
  void *allocBuf;
  Queue dataQue, freeQue;
  Semaphore dataSem, freeSem;
} Mailbox;
LAYOUT(Mailbox, 80);

typedef struct {
  ParamsHeader header;
  Heap *heap;
  struct Event *readerEvent;
  uint32_t readerEventId;
  struct Event *writerEvent;
  uint32_t writerEventId;
  void *buf;
  uint32_t bufSize;
  InstanceParams instance;
} Mailbox_Params;
LAYOUT(Mailbox_Params, 52);

extern const Class Mailbox_class;
DEFINE_PARAMS_INIT(Mailbox)
DEFINE_OBJECT_GET(Mailbox)
#if CC26X0R2
DEFAULTS(Mailbox_Params, Mailbox_defaults, .readerEventId = 1, .writerEventId = 1);
const size_t Mailbox_dataQue_offset = offsetof(Mailbox, dataQue), Mailbox_freeQue_offset = offsetof(Mailbox, freeQue);
const size_t Mailbox_dataSem_offset = offsetof(Mailbox, dataSem), Mailbox_freeSem_offset = offsetof(Mailbox, freeSem);
#endif

/* How far Mailbox_Instance_init got, for Mailbox_Instance_finalize. */
enum { COMPLETE, NO_BUFFERS };

extern const size_t Mailbox_maxTypeAlign;

Queue *Queue_get(Queue *queue);

/* Of a link and the message after it. */
static size_t buffer_size(const Mailbox *mailbox) {
#if CC26X0
  size_t alignment = Memory_module.maxDefaultTypeAlign;
#else
  size_t alignment = Mailbox_maxTypeAlign;
#endif
  return round_up(sizeof(Queue) + mailbox->msgSize, mailbox->buf ? 1 : alignment);
}

int Mailbox_postInit(Mailbox *mailbox, size_t bufferSize) {
  void *first = mailbox->buf ? mailbox->buf : mailbox->allocBuf;
  for (uint32_t i = 0; i < mailbox->numMsgs; i++) ring_append(&mailbox->freeQue, first + i * bufferSize);
  return COMPLETE;
}

int Mailbox_Module_startup(int state) {
  for (Mailbox *mailbox = Mailbox_staticObjects; mailbox < Mailbox_staticObjects + Mailbox_staticCount; mailbox++) {
    Mailbox_postInit(mailbox, buffer_size(mailbox));
  }
  return STARTUP_DONE;
}

/* Puts a buffer in one of the rings, and lets a task that waits for it go on. */
INLINE void hand_over(Mailbox *mailbox, Queue *buffer, Queue *ring, Semaphore *counter) {
  uint32_t key = lock_interrupts();
  ring_append(ring, buffer);
  mailbox->numFreeMsgs += ring == &mailbox->freeQue ? 1 : -1;
  unlock_interrupts(key);
  Semaphore_post(counter);
}

Bool Mailbox_post(Mailbox *mailbox, const void *message, uint32_t timeout) {
  if (!Semaphore_pend(&mailbox->freeSem, timeout)) return false;
  Queue *buffer = Queue_get(&mailbox->freeQue);
  memcpy(buffer + 1, message, mailbox->msgSize);
  hand_over(mailbox, buffer, &mailbox->dataQue, &mailbox->dataSem);
  return true;
}

Bool Mailbox_pend(Mailbox *mailbox, void *message, uint32_t timeout) {
  if (!Semaphore_pend(&mailbox->dataSem, timeout)) return false;
  Queue *buffer = Queue_get(&mailbox->dataQue);
  memcpy(message, buffer + 1, mailbox->msgSize);
  hand_over(mailbox, buffer, &mailbox->freeQue, &mailbox->freeSem);
  return true;
}

INLINE void construct_counter(Semaphore *counter, int count, struct Event *event, uint32_t eventId) {
  Semaphore_Params params;
  Semaphore_Params_init(&params, NULL, sizeof params, sizeof params.instance);
  params.event = event;
  params.eventId = eventId;
  Semaphore_construct(counter, count, &params);
}

int Mailbox_Instance_init(Mailbox *mailbox, size_t size, uint32_t count, const Mailbox_Params *params,
                          Error_Block *eb) {
  if (has_error(eb)) return NO_BUFFERS;
  mailbox->heap = params->heap;
  mailbox->msgSize = size;
  mailbox->numMsgs = mailbox->numFreeMsgs = count;
  mailbox->buf = params->buf;
  mailbox->allocBuf = params->buf ? NULL : Memory_alloc(params->heap, count * buffer_size(mailbox), 0, eb);
  if (!mailbox->buf && !mailbox->allocBuf) return NO_BUFFERS;
  Queue_construct(&mailbox->dataQue, NULL);
  Queue_construct(&mailbox->freeQue, NULL);
  Mailbox_postInit(mailbox, buffer_size(mailbox));
  construct_counter(&mailbox->dataSem, 0, params->readerEvent, params->readerEventId);
  construct_counter(&mailbox->freeSem, count, params->writerEvent, params->writerEventId);
  return COMPLETE;
}

void Mailbox_Instance_finalize(Mailbox *mailbox, int status) {
  if (status == NO_BUFFERS) return;
  if (!mailbox->buf) Memory_free(mailbox->heap, mailbox->allocBuf, mailbox->numMsgs * buffer_size(mailbox));
  Semaphore_destruct(&mailbox->freeSem);
  Semaphore_destruct(&mailbox->dataSem);
}

int Mailbox_construct(Mailbox *mailbox, size_t size, uint32_t count, const Mailbox_Params *given, Error_Block *eb) {
  Mailbox_Params params;
  begin_object(&Mailbox_class, mailbox, &params, given);
  return Mailbox_Instance_init(mailbox, size, count, &params, eb);
}

Mailbox *Mailbox_create(size_t size, uint32_t count, const Mailbox_Params *params, Error_Block *eb) {
  Mailbox *mailbox = allocate_object(&Mailbox_class, eb);
  if (!mailbox || Mailbox_construct(mailbox, size, count, params, eb) == COMPLETE) return mailbox;
  return free_object(&Mailbox_class, mailbox);
}

void Mailbox_destruct(Mailbox *mailbox) { Mailbox_Instance_finalize(mailbox, COMPLETE); }
DEFINE_DELETE(Mailbox)
