/* Making and unmaking Hwis. */
#include "hwi.h"

typedef struct {
  IHWI_PARAMS;
  Bool useDispatcher;
  InstanceParams instance;
} Hwi_Params;
LAYOUT(Hwi_Params, 48);

extern const Class Hwi_class;
DEFINE_PARAMS_INIT(Hwi)
DEFINE_OBJECT_GET(Hwi)
#if CC26X0R2
DEFAULTS(Hwi_Params, Hwi_defaults, .maskSetting = MASK_LOWER_PRIORITIES, .enableInt = true, .eventId = -1,
         .priority = 0xff, .useDispatcher = true);
#endif

extern const uint32_t Hwi_E_alreadyDefined, Hwi_E_hwiLimitExceeded;

Vector ti_sysbios_family_arm_m3_Hwi_dispatch__I;

#define PEND_SV 14

/* The options in `irp`. */
enum { ENABLE = 1, DISPATCH = 2 };

/* How far Hwi_Instance_init got, for Hwi_Instance_finalize. */
enum { COMPLETE, ALREADY_DEFINED, NO_SLOT, EARLIER_ERROR };

static SparseSlot *slot_holding(const Hwi *hwi) {
  for (uint32_t i = 0; i < Hwi_numSparseInterrupts; i++) {
    if (Hwi_module.dispatchTable.slots[i].hwi == hwi) return &Hwi_module.dispatchTable.slots[i];
  }
  return NULL;
}

/* Returns the vector that leads to it through the dispatcher, or null if there is no room. */
static Vector *add_to_dispatcher(Hwi *hwi) {
  if (!Hwi_numSparseInterrupts) {
    Hwi_module.dispatchTable.byNumber[hwi->intNum] = hwi;
    return ti_sysbios_family_arm_m3_Hwi_dispatch__I;
  }
  SparseSlot *slot = slot_holding(NULL);
  if (!slot) return NULL;
  slot->hwi = hwi;
  return (Vector *)((uintptr_t)slot->code | 1);
}

int Hwi_postInit(Hwi *hwi, Error_Block *eb) {
  int number = hwi->intNum;
  uintptr_t options = hwi->irp;
  hwi->irp = 0;
  /* The kernel's lock does not hold off the highest priority, so that must stay out of the kernel. */
  bool isDispatched = options & DISPATCH && hwi->priority >= LOCKED_PRIORITY;
  Vector *vector = isDispatched ? add_to_dispatcher(hwi) : (Vector *)(uintptr_t)hwi->fxn;
  if (isDispatched && !vector) {
    raise_error(eb, Hwi_id, Hwi_E_hwiLimitExceeded, 0, 0);
    return NO_SLOT;
  }
  if (!isDispatched) hwi->intNum = -number;
  Hwi_plug(number, vector);
  Hwi_setPriority(number, hwi->priority);
  if (options & ENABLE) Hwi_enableInterrupt(number);
  return COMPLETE;
}

/* Interrupts stay locked from here until BIOS_start. */
int Hwi_Module_startup(int state) {
  lock_interrupts();
  Hwi_setPriority(PEND_SV, LOCKED_PRIORITY);
  find_system_stack();
  for (int i = 0; i < Hwi_staticCount; i++) Hwi_postInit(&Hwi_staticObjects[i], NULL);
  return STARTUP_DONE;
}

Bool Hwi_startupDone(void) { return has_started(Hwi_id); }

int Hwi_Instance_init(Hwi *hwi, int number, Hwi_Function *fxn, const Hwi_Params *params, Error_Block *eb) {
  if (Hwi_module.vectorTableBase[number] != Hwi_nullIsrFunc) {
    raise_error(eb, Hwi_id, Hwi_E_alreadyDefined, number, 0);
    return ALREADY_DEFINED;
  }
  if (has_error(eb)) return EARLIER_ERROR;
  Hwi_disableInterrupt(number);
  hwi->intNum = number;
  hwi->fxn = fxn;
  hwi->arg = params->arg;
  hwi->priority = params->priority;
  hwi->irp = (params->enableInt ? ENABLE : 0) | (params->useDispatcher ? DISPATCH : 0);
  return Hwi_postInit(hwi, eb);
}

void Hwi_Instance_finalize(Hwi *hwi, int status) {
  if (status != COMPLETE) return;
  int number = hwi->intNum < 0 ? -hwi->intNum : hwi->intNum;
  Hwi_disableInterrupt(number);
  Hwi_plug(number, Hwi_nullIsrFunc);
  SparseSlot *slot = slot_holding(hwi);
  if (slot) slot->hwi = NULL;
  if (!Hwi_numSparseInterrupts) Hwi_module.dispatchTable.byNumber[number] = NULL;
}

int Hwi_construct(Hwi *hwi, int number, Hwi_Function *fxn, const Hwi_Params *given, Error_Block *eb) {
  Hwi_Params params;
  begin_object(&Hwi_class, hwi, &params, given);
  return Hwi_Instance_init(hwi, number, fxn, &params, eb);
}

Hwi *Hwi_create(int number, Hwi_Function *fxn, const Hwi_Params *params, Error_Block *eb) {
  Hwi *hwi = allocate_object(&Hwi_class, eb);
  if (!hwi || Hwi_construct(hwi, number, fxn, params, eb) == COMPLETE) return hwi;
  return free_object(&Hwi_class, hwi);
}

Hwi *Hwi_Object_create(Hwi *place, size_t size, const Hwi_Args *args, const void *given, size_t givenSize,
                       Error_Block *eb) {
  Hwi_Params params;
  Hwi *hwi = place ? place : allocate_object(&Hwi_class, eb);
  if (!hwi) return NULL;
  Core_constructObject(&Hwi_class, hwi, &params, given, givenSize);
  if (Hwi_Instance_init(hwi, args->intNum, args->fxn, &params, eb) == COMPLETE) return hwi;
  return place ? NULL : free_object(&Hwi_class, hwi);
}

Hwi *Hwi_createFromInterface(int number, Hwi_Function *fxn, const IHwi_Params *params, Error_Block *eb) {
  return Hwi_Object_create(NULL, 0, &(Hwi_Args){number, fxn}, params, sizeof *params, eb);
}

void Hwi_destruct(Hwi *hwi) { Hwi_Instance_finalize(hwi, COMPLETE); }
DEFINE_DELETE(Hwi)
