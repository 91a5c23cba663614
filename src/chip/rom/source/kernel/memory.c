/* Allocation from any kind of heap. */
#include "runtime.h"

extern Heap *const Memory_defaultHeapInstance;
extern const ModuleId Memory_id;
extern const uint32_t Error_E_memory;

void *IHeap_alloc(Heap *heap, size_t size, size_t alignment, Error_Block *eb) {
  return heap->fxns->alloc(heap, size, alignment, eb);
}

void IHeap_free(Heap *heap, void *block, size_t size) { heap->fxns->free(heap, block, size); }

static Heap *or_default(Heap *heap) { return heap ? heap : Memory_defaultHeapInstance; }

void *Memory_alloc(Heap *heap, size_t size, size_t alignment, Error_Block *eb) {
  bool hadFailed = has_error(eb);
  void *block = IHeap_alloc(or_default(heap), size, alignment ? alignment : Memory_module.maxDefaultTypeAlign, eb);
  bool heapHasRaised = !hadFailed && has_error(eb);
  if (!block && !heapHasRaised) raise_error(eb, Memory_id, Error_E_memory, heap, size);
  return block;
}

INLINE void *alloc_filled(Heap *heap, size_t size, size_t alignment, char value, Error_Block *eb) {
  void *block = Memory_alloc(heap, size, alignment, eb);
  return block ? memset(block, value, size) : NULL;
}

void *Memory_valloc(Heap *heap, size_t size, size_t alignment, char value, Error_Block *eb) {
  return alloc_filled(heap, size, alignment, value, eb);
}

void *Memory_calloc(Heap *heap, size_t size, size_t alignment, Error_Block *eb) {
  return alloc_filled(heap, size, alignment, 0, eb);
}

void Memory_free(Heap *heap, void *block, size_t size) { IHeap_free(or_default(heap), block, size); }
