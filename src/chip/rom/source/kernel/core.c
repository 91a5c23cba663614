/* Making and unmaking objects, for the modules here and for those that an application has in flash. */
#include "runtime.h"

extern const char *const Text_nameEmpty, *const Text_nameStatic, *const Text_nameUnknown;

static InstanceParams *instance_params(const void *params, size_t size, size_t instanceSize) {
  return (InstanceParams *)((uintptr_t)params + size - instanceSize);
}

/* Parameters point into themselves, so a plain copy would not do. */
void Core_assignParams(void *to, const void *from, size_t size, size_t instanceSize) {
  ParamsHeader *header = to;
  const ParamsHeader *source = from;
  InstanceParams *instance = instance_params(to, size, instanceSize);
  *header = (ParamsHeader){size, to, source->fxns, instance};
  memcpy(header + 1, source + 1, size - sizeof *header);
}

void *allocate_object(const Class *class, Error_Block *eb) {
  Queue *link = Memory_alloc(class->objHeap, class->objSize, class->objAlign, eb);
  if (!link) return NULL;
  uint32_t key = lock_interrupts();
  ring_append(class->modLink, link);
  unlock_interrupts(key);
  return link + 1;
}

const void *begin_object(const Class *class, void *object, const void *params) {
  if (!params) params = class->prmsInit;
  memset(object, 0, class->objSize - sizeof(Queue));
  if (class->fxnTab != NO_FXNS) *(const void **)object = class->fxnTab;
  if (class->objName) {
    const char **name = object + class->objName;
    *name = instance_params(params, class->prmsSize, sizeof(InstanceParams))->name;
  }
  return params;
}

void *free_object(const Class *class, void *object) {
  Queue *link = (Queue *)object - 1;
  uint32_t key = lock_interrupts();
  ring_remove(link);
  unlock_interrupts(key);
  Memory_free(class->objHeap, link, class->objSize);
  return NULL;
}

/* Fills `params` from the defaults and from those `given`, which may be only the first `size` bytes. */
void *Core_constructObject(const Class *class, void *object, void *params, const void *given, size_t size) {
  Core_assignParams(params, class->prmsInit, class->prmsSize, sizeof(InstanceParams));
  if (given) {
    const ParamsHeader *source = given;
    memcpy((ParamsHeader *)params + 1, source + 1, (size ? size : class->prmsSize) - sizeof *source);
  }
  begin_object(class, object, params);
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
