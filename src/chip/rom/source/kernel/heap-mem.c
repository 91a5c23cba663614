/* A first-fit heap. Its free blocks are listed by address; a block in use has no header, so freeing needs its size. */
#include "kernel.h"

typedef struct FreeBlock {
  struct FreeBlock *next;
  size_t size;
} FreeBlock;

typedef struct {
  const void *fxns;
  size_t align;
  void *buf;
  /* Its size is that of the whole heap. */
  FreeBlock head;
  /* Every block's address and size is a multiple of this. */
  size_t minBlockAlign;
} HeapMem;
LAYOUT(HeapMem, 24);

typedef struct {
  ParamsHeader header;
  size_t minBlockAlign;
  void *buf;
  size_t size;
  InstanceParams instance;
} HeapMem_Params;
LAYOUT(HeapMem_Params, 36);

typedef struct {
  size_t totalSize, totalFreeSize, largestFreeSize;
} Memory_Stats;

extern const Class HeapMem_class;
DEFINE_OBJECT_GET(HeapMem)
#if CC26X0R2
DEFAULTS(HeapMem_Params, HeapMem_defaults);
#endif

extern const ModuleId HeapMem_id;
extern const uint32_t HeapMem_E_memory;
/* The least alignment, which leaves room for a FreeBlock. */
extern const size_t HeapMem_reqAlign;
extern GateMutex *const HeapMem_Module_gateObj;

static uintptr_t end_of(const FreeBlock *block) { return (uintptr_t)block + block->size; }

static FreeBlock *insert_after(FreeBlock *previous, uintptr_t address, size_t size) {
  FreeBlock *block = (FreeBlock *)address;
  *block = (FreeBlock){previous->next, size};
  return previous->next = block;
}

void *HeapMem_allocUnprotected(HeapMem *heap, size_t size, size_t alignment) {
  size = round_up(size, heap->minBlockAlign);
  if (!alignment) alignment = heap->align;
  if (alignment < heap->minBlockAlign) alignment = heap->minBlockAlign;
  for (FreeBlock *previous = &heap->head, *block; (block = previous->next); previous = block) {
    uintptr_t start = round_up((uintptr_t)block, alignment);
    uintptr_t end = end_of(block);
    if (start > end || size > end - start) continue;
    previous->next = block->next;
    if (start > (uintptr_t)block) previous = insert_after(previous, (uintptr_t)block, start - (uintptr_t)block);
    if (start + size < end) insert_after(previous, start + size, end - start - size);
    return (void *)start;
  }
  return NULL;
}

static void join_with_next(FreeBlock *block) {
  FreeBlock *next = block->next;
  if ((uintptr_t)next == end_of(block)) *block = (FreeBlock){next->next, block->size + next->size};
}

void HeapMem_freeUnprotected(HeapMem *heap, void *address, size_t size) {
  FreeBlock *previous = &heap->head;
  while (previous->next && (void *)previous->next < address) previous = previous->next;
  join_with_next(insert_after(previous, (uintptr_t)address, round_up(size, heap->minBlockAlign)));
  if (previous != &heap->head) join_with_next(previous);
}

/* Apart, so that waiting for the gate does not have this frame on the stack too. */
static __attribute__((noinline)) void *fail_to_alloc(HeapMem *heap, size_t size, Error_Block *eb) {
  raise_error(eb, HeapMem_id, HeapMem_E_memory, heap, size);
  return NULL;
}

void *HeapMem_alloc(HeapMem *heap, size_t size, size_t alignment, Error_Block *eb) {
  UArg key = GateMutex_enter(HeapMem_Module_gateObj);
  void *block = HeapMem_allocUnprotected(heap, size, alignment);
  GateMutex_leave(HeapMem_Module_gateObj, key);
  return block ? block : fail_to_alloc(heap, size, eb);
}

void HeapMem_free(HeapMem *heap, void *block, size_t size) {
  UArg key = GateMutex_enter(HeapMem_Module_gateObj);
  HeapMem_freeUnprotected(heap, block, size);
  GateMutex_leave(HeapMem_Module_gateObj, key);
}

void HeapMem_getStats(HeapMem *heap, Memory_Stats *stats) {
  UArg key = GateMutex_enter(HeapMem_Module_gateObj);
  *stats = (Memory_Stats){.totalSize = heap->head.size};
  for (const FreeBlock *block = heap->head.next; block; block = block->next) {
    stats->totalFreeSize += block->size;
    if (block->size > stats->largestFreeSize) stats->largestFreeSize = block->size;
  }
  GateMutex_leave(HeapMem_Module_gateObj, key);
}

Bool HeapMem_isBlocking(HeapMem *heap) { return true; }

/* Frees everything. */
void HeapMem_restore(HeapMem *heap) {
  heap->head.next = NULL;
  insert_after(&heap->head, (uintptr_t)heap->buf, heap->head.size);
}

/* For the heaps that the application's configuration made. */
void HeapMem_init(void) {
  for (HeapMem *heap = HeapMem_staticObjects; heap < HeapMem_staticObjects + HeapMem_staticCount; heap++) {
    heap->buf = (void *)round_up((uintptr_t)heap->buf, heap->align);
    HeapMem_restore(heap);
  }
}

void HeapMem_Instance_init(HeapMem *heap, const HeapMem_Params *params) {
  heap->minBlockAlign = params->minBlockAlign > HeapMem_reqAlign ? params->minBlockAlign : HeapMem_reqAlign;
  heap->buf = (void *)round_up((uintptr_t)params->buf, heap->minBlockAlign);
  heap->head.size = round_down(params->size - (heap->buf - params->buf), heap->minBlockAlign);
  HeapMem_restore(heap);
}

HeapMem *HeapMem_Object_create(HeapMem *place, size_t size, const void *args, const void *given, size_t givenSize,
                               Error_Block *eb) {
  HeapMem_Params params;
  HeapMem *heap = Core_createObject(&HeapMem_class, place, &params, given, givenSize, eb);
  if (heap) HeapMem_Instance_init(heap, &params);
  return heap;
}

static void HeapMem_destruct(HeapMem *heap) {}
DEFINE_DELETE(HeapMem)

Label *HeapMem_label(HeapMem *heap, Label *label) { return label_object(heap, label, HeapMem_id); }
