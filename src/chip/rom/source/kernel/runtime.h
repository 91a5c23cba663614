/*
 * What lies beneath the kernel's modules: objects, errors, heaps and start-up (TI's xdc.runtime).
 *
 * An application holds the other half of the kernel, and reads and writes these structures itself. So their layouts are
 * TI's, and so are the names of their members. Whatever is `extern` here lies in the application, at the address in
 * addresses.txt.
 */
#pragma once

#include "rom.h"

#define LAYOUT(type, size) _Static_assert(sizeof(type) == (size), #type " is not as applications have it")

/* Applications size their stacks for TI's kernel, so a call that would make ours need more is avoided. */
#define INLINE static inline __attribute__((always_inline))

/* Two bytes in a structure. */
typedef uint16_t Bool;
typedef uintptr_t UArg;
typedef uint16_t ModuleId;

/* BASEPRI while the kernel's state is being changed. Priority 0 is left to interrupts that do not call the kernel. */
#define LOCKED_PRIORITY 0x20

/* Returns the key for unlock_interrupts. */
INLINE uint32_t swap_basepri(uint32_t priority) {
  uint32_t key;
  __asm__ volatile("mrs %0, basepri\n msr basepri, %1" : "=&r"(key) : "r"(priority) : "memory");
  return key;
}

INLINE uint32_t lock_interrupts(void) { return swap_basepri(LOCKED_PRIORITY); }

INLINE void unlock_interrupts(uint32_t key) {
  __asm__ volatile("msr basepri, %0" ::"r"(key) : "memory");
}

INLINE void enable_interrupts(void) { unlock_interrupts(0); }

static inline uintptr_t round_down(uintptr_t value, uintptr_t alignment) { return value & -alignment; }
static inline uintptr_t round_up(uintptr_t value, uintptr_t alignment) { return (value + alignment - 1) & -alignment; }

/* A ring of links, of which one is the head. A link may be at an odd address: volatile keeps LDRD away from it. */
typedef struct Queue {
  struct Queue *volatile next, *volatile prev;
} Queue;

INLINE bool ring_is_empty(const Queue *head) { return head->next == head; }

INLINE void ring_join(Queue *first, Queue *second) {
  first->next = second;
  second->prev = first;
}

INLINE void ring_clear(Queue *link) { ring_join(link, link); }
INLINE void ring_remove(Queue *link) { ring_join(link->prev, link->next); }

INLINE void ring_append(Queue *head, Queue *link) {
  ring_join(head->prev, link);
  ring_join(link, head);
}

/* Errors */

typedef struct {
  uint16_t unused;
  UArg arg[2];
  uint32_t id;
  const char *msg;
  struct {
    ModuleId mod;
    const char *file;
    int line;
  } site;
  UArg xtra[4];
} Error_Block;
LAYOUT(Error_Block, 48);

typedef void Error_Raiser(Error_Block *eb, ModuleId mod, const char *file, int line, uint32_t id, UArg arg1, UArg arg2);

/* The kernel calls these by the same entries as an application does, where a debugger may be watching. */
Error_Raiser xdc_runtime_Error_raiseX__E, xdc_runtime_Error_setX__E;
void xdc_runtime_System_abort__E(const char *message);

#define raise_error(eb, mod, id, arg1, arg2) \
  xdc_runtime_Error_raiseX__E(eb, mod, NULL, __LINE__, id, (UArg)(arg1), (UArg)(arg2))

void Error_init(Error_Block *eb);

/*
 * Whether a block holds an error. Making a task, a Swi, a Hwi or a mailbox fails if it does so beforehand, as on the
 * chip: an application that has forgotten Error_init must not get away with it here.
 */
static inline bool has_error(const Error_Block *eb) { return eb && eb->id; }

/* Texts are kept in a table, which an application may leave out of flash. */
extern const Bool Text_isLoaded;
const char *Text_ropeText(uint16_t rope);
const char *Text_cordText(const char *cord);

/* Heaps */

typedef struct Heap {
  const struct {
    const void *base, *system;
    void *(*alloc)(struct Heap *heap, size_t size, size_t alignment, Error_Block *eb);
    void (*free)(struct Heap *heap, void *block, size_t size);
  } *fxns;
} Heap;

extern struct {
  size_t maxDefaultTypeAlign;
} Memory_module;

/* A null heap is the application's default one. */
void *Memory_alloc(Heap *heap, size_t size, size_t alignment, Error_Block *eb);
void Memory_free(Heap *heap, void *block, size_t size);

/* Objects */

typedef struct {
  size_t size;
  const char *name;
} InstanceParams;

/* Every module's parameters begin with this, and end with their InstanceParams. */
typedef struct {
  size_t size;
  const void *self, *fxns;
  const InstanceParams *instance;
} ParamsHeader;

/* The parameters of a module that has none of its own. */
typedef struct {
  ParamsHeader header;
  InstanceParams instance;
} PlainParams;

/* How one module's objects are made. */
typedef struct {
  /* For the first word of each object, unless it is NO_FXNS. */
  const void *fxnTab;
  /* The ring of created objects. Each lies just after its link. */
  Queue *modLink;
  size_t objAlign;
  Heap *objHeap;
  /* Where an object keeps its name, or 0. */
  size_t objName;
  /* With the link. */
  size_t objSize;
  const void *prmsInit;
  size_t prmsSize;
} Class;

#define NO_FXNS ((const void *)-1)

typedef struct {
  void *handle;
  ModuleId modId;
  const char *iname;
  Bool named;
} Label;

/* Room on the heap for an object to be constructed in, linked into its module's ring. Null if there is none. */
void *allocate_object(const Class *class, Error_Block *eb);
/* For an object that came from the heap. Returns null, for its handle. */
void *free_object(const Class *class, void *object);
Label *label_object(void *object, Label *label, ModuleId module);
void Core_assignParams(void *to, const void *from, size_t size, size_t instanceSize);
/*
 * Clears an object, and fills `params` from the defaults and then from those `given`, if any. Every object goes through
 * this, also one within another. The copying could be spared, but it is most of the time that making an object takes on
 * the chip, and that decides which of a driver's first events comes first.
 */
void begin_object(const Class *class, void *object, void *params, const void *given);
/* The same for modules in flash. Unless `size` is 0, only so many bytes are given. */
void *Core_constructObject(const Class *class, void *object, void *params, const void *given, size_t size);
void *Core_createObject(const Class *class, void *place, void *params, const void *given, size_t size,
                        Error_Block *eb);

/* Only the CC2640R2 has the defaults in ROM. */
#define DEFAULTS(Params, name, ...) \
  const Params name = {.header = {sizeof(Params), .instance = &name.instance}, .instance = {sizeof(InstanceParams)}, \
                       __VA_ARGS__}

#define DEFINE_PARAMS_INIT(Module) \
  void Module##_Params_init(void *params, const void *from, size_t size, size_t instanceSize) { \
    Core_assignParams(params, from ? from : Module##_class.prmsInit, size, instanceSize); \
  }

#define DEFINE_DELETE(Module) \
  void Module##_delete(Module **handle) { \
    Module##_destruct(*handle); \
    *handle = free_object(&Module##_class, *handle); \
  }

/* An element of `array`, or if that is null one of the objects that the application's configuration made. */
#define DEFINE_OBJECT_GET(Module) \
  extern Module *const Module##_staticObjects; \
  extern const int Module##_staticCount; \
  Module *Module##_Object_get(Module *array, int index) { \
    if (!array) array = Module##_staticObjects; \
    return array ? array + index : NULL; \
  }

/* Start-up: each module's function is called in passes, until it returns STARTUP_DONE. */

enum { STARTUP_DONE = -1, STARTUP_NOT_DONE = 0 };

extern int (*const flash_Startup_getState)(ModuleId module);

INLINE bool has_started(ModuleId module) { return flash_Startup_getState(module) < 0; }

/* Functions that the application's configuration lists. */
typedef struct {
  int length;
  void (*const *elem)(void);
} FunctionList;

void run_all(const FunctionList *functions);
