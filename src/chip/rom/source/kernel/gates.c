/* Two ways to guard a critical section: by locking interrupts, and by a mutex that its owner may enter again. */
#include "kernel.h"

typedef struct {
  const void *fxns;
} GateHwi;

extern const Class GateHwi_class, GateMutex_class;
extern const ModuleId GateHwi_id, GateMutex_id;
DEFINE_PARAMS_INIT(GateMutex)
#if CC26X0R2
DEFAULTS(PlainParams, GateHwi_defaults);
DEFAULTS(PlainParams, GateMutex_defaults);
const size_t GateMutex_sem_offset = offsetof(GateMutex, sem);
#endif

void GateHwi_leave(GateHwi *gate, UArg key) { unlock_interrupts(key); }

/* Whether entering may block, or whether other threads may run meanwhile: both have the same answer. */
Bool GateHwi_query(int quality) { return false; }
Bool GateMutex_query(int quality) { return true; }

void GateHwi_Instance_init(GateHwi *gate) {}

GateHwi *GateHwi_Object_create(GateHwi *place, size_t size, const void *args, const void *given, size_t givenSize,
                               Error_Block *eb) {
  PlainParams params;
  return Core_createObject(&GateHwi_class, place, &params, given, givenSize, eb);
}

static void GateHwi_destruct(GateHwi *gate) {}
DEFINE_DELETE(GateHwi)

Label *GateHwi_label(GateHwi *gate, Label *label) { return label_object(gate, label, GateHwi_id); }

/* The keys. Before BIOS_start there is no task, so main passes for the owner of every free mutex. */
enum { OUTERMOST, NESTED };

UArg GateMutex_enter(GateMutex *gate) {
  if (gate->owner == Task_self()) return NESTED;
  Semaphore_pend(&gate->sem, WAIT_FOREVER);
  gate->owner = Task_self();
  return OUTERMOST;
}

void GateMutex_leave(GateMutex *gate, UArg key) {
  if (key != OUTERMOST) return;
  gate->owner = NULL;
  Semaphore_post(&gate->sem);
}

void GateMutex_Instance_init(GateMutex *gate) {
  gate->owner = NULL;
  Semaphore_construct(&gate->sem, 1, NULL);
}

GateMutex *GateMutex_Object_create(GateMutex *place, size_t size, const void *args, const void *given, size_t givenSize,
                                   Error_Block *eb) {
  PlainParams params;
  GateMutex *gate = Core_createObject(&GateMutex_class, place, &params, given, givenSize, eb);
  if (gate) GateMutex_Instance_init(gate);
  return gate;
}

void GateMutex_construct(GateMutex *gate, const PlainParams *given) {
  PlainParams params;
  begin_object(&GateMutex_class, gate, &params, given);
  GateMutex_Instance_init(gate);
}

GateMutex *GateMutex_create(const PlainParams *params, Error_Block *eb) {
  GateMutex *gate = allocate_object(&GateMutex_class, eb);
  if (gate) GateMutex_construct(gate, params);
  return gate;
}

void GateMutex_destruct(GateMutex *gate) {}
DEFINE_DELETE(GateMutex)

Label *GateMutex_label(GateMutex *gate, Label *label) { return label_object(gate, label, GateMutex_id); }
