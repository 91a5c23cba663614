/* Making and unmaking objects, for the modules here and for those that an application has in flash. */
#include "runtime.h"

extern const char *const Text_nameEmpty, *const Text_nameStatic, *const Text_nameUnknown;

/* Parameters point into themselves, which a plain copy leaves wrong. */
INLINE void point_into_self(ParamsHeader *params, size_t size, size_t instanceSize) {
  params->size = size;
  params->self = params;
  params->instance = (void *)params + size - instanceSize;
}

void Core_assignParams(void *to, const void *from, size_t size, size_t instanceSize) {
  point_into_self(memcpy(to, from, size), size, instanceSize);
}

void *allocate_object(const Class *class, Error_Block *eb) {
  Queue *link = Memory_alloc(class->objHeap, class->objSize, class->objAlign, eb);
  if (!link) return NULL;
  uint32_t key = lock_interrupts();
  ring_append(class->modLink, link);
  unlock_interrupts(key);
  return link + 1;
}

void *free_object(const Class *class, void *object) {
  Queue *link = (Queue *)object - 1;
  uint32_t key = lock_interrupts();
  ring_remove(link);
  unlock_interrupts(key);
  Memory_free(class->objHeap, link, class->objSize);
  return NULL;
}

INLINE void clear_and_copy(const Class *class, void *object, ParamsHeader *params, const void *given, size_t size) {
  memcpy(params, class->prmsInit, class->prmsSize);
  if (given) memcpy(params, given, size ? size : class->prmsSize);
  point_into_self(params, class->prmsSize, sizeof(InstanceParams));
  memset(object, 0, class->objSize - sizeof(Queue));
  if (class->fxnTab != NO_FXNS) *(const void **)object = class->fxnTab;
  if (class->objName) *(const char **)(object + class->objName) = params->instance->name;
}

void begin_object(const Class *class, void *object, void *params, const void *given) {
  clear_and_copy(class, object, params, given, 0);
}

void *Core_constructObject(const Class *class, void *object, void *params, const void *given, size_t size) {
  clear_and_copy(class, object, params, given, size);
  return object;
}

void *Core_createObject(const Class *class, void *place, void *params, const void *given, size_t size,
                        Error_Block *eb) {
  if (!place) place = allocate_object(class, eb);
  return place ? Core_constructObject(class, place, params, given, size) : NULL;
}

void Core_deleteObject(const Class *class, void *object, void (*finalize)(void *, int), int status, Bool constructed) {
  if (finalize) finalize(object, status);
  if (!constructed) free_object(class, object);
}

void Core_assignLabel(Label *label, const char *name, Bool named) {
  label->named = named;
  label->iname = !named ? Text_nameUnknown : name ? Text_cordText(name) : Text_nameEmpty;
  if (!label->iname) label->iname = Text_nameStatic;
}

Label *label_object(void *object, Label *label, ModuleId module) {
  label->handle = object;
  label->modId = module;
  Core_assignLabel(label, NULL, false);
  return label;
}
