/* Software interrupts. They nest on the system stack, as interrupts do. */
#include "hwi.h"

typedef struct {
  ParamsHeader header;
  UArg arg0, arg1;
  uint32_t priority, trigger;
  InstanceParams instance;
} Swi_Params;
LAYOUT(Swi_Params, 40);

typedef void Swi_Function(UArg, UArg);

#define HIGHEST_PRIORITY 0xffffffffu

extern const Class Swi_class;
DEFINE_PARAMS_INIT(Swi)
DEFINE_OBJECT_GET(Swi)
#if CC26X0R2
DEFAULTS(Swi_Params, Swi_defaults, .priority = HIGHEST_PRIORITY);
#endif

extern const uint32_t Swi_numPriorities;

/* Interrupts and Swis are locked before and after, and free while the function runs. */
INLINE void run(Swi *swi) {
  Swi *preempted = Swi_module.curSwi;
  uint32_t preemptedTrigger = Swi_module.curTrigger;
  Swi_module.curSwi = swi;
  Swi_module.curTrigger = swi->trigger;
  swi->trigger = swi->initTrigger;
  swi->posted = false;
  ThreadType type = swap_thread_type(THREAD_SWI);
  Swi_module.locked = false;
  enable_interrupts();

  swi->fxn(swi->arg0, swi->arg1);

  lock_interrupts();
  Swi_module.locked = true;
  BIOS_module.threadType = type;
  Swi_module.curTrigger = preemptedTrigger;
  Swi_module.curSwi = preempted;
}

void Swi_run(Swi *swi) { run(swi); }

/* Runs every posted Swi that is more urgent than the one that is running. */
void Swi_runLoop(void) {
  Queue *preempted = Swi_module.curQ;
  while (Swi_module.curSet) {
    Queue *ring = most_urgent(Swi_module.readyQ, Swi_module.curSet);
    if (ring <= preempted) break;
    Swi *swi = (Swi *)ring->next;
    ring_remove(&swi->qElem);
    if (ring_is_empty(ring)) Swi_module.curSet &= ~swi->mask;
    Swi_module.curQ = ring;
    run(swi);
  }
  Swi_module.curQ = preempted;
}

/* For the dispatcher, which is on the system stack already and sees to the tasks itself. */
void Swi_restoreHwi(uint32_t key) {
  if (key) return;
  if (Swi_module.curSet) Swi_runLoop();
  Swi_module.locked = false;
}

/* Unlocks Swis and runs them, and then any task that became ready while they were locked. */
void Swi_schedule(void) {
  uint32_t taskKey = lock_tasks();
  uint32_t key = lock_interrupts();
  if (Swi_module.curSet) Hwi_switchAndRunFunc(Swi_runLoop);
  Swi_module.locked = false;
  unlock_interrupts(key);
  Task_restore(taskKey);
}

void Swi_restore(uint32_t key) {
  if (!key) Swi_schedule();
}

void Swi_startup(void) { Swi_restore(false); }

void Swi_post(Swi *swi) {
  uint32_t key = lock_interrupts();
  if (swi->posted) return unlock_interrupts(key);
  swi->posted = true;
  uint32_t swiKey = lock_swis();
  ring_append(swi->readyQ, &swi->qElem);
  Swi_module.curSet |= swi->mask;
  unlock_interrupts(key);
  Swi_restore(swiKey);
}

/* The configuration leaves its Swis complete. */
int Swi_Module_startup(int state) { return STARTUP_DONE; }

int Swi_postInit(Swi *swi) { return 0; }

int Swi_Instance_init(Swi *swi, Swi_Function *fxn, const Swi_Params *params) {
  ring_clear(&swi->qElem);
  swi->fxn = fxn;
  swi->arg0 = params->arg0;
  swi->arg1 = params->arg1;
  swi->priority = params->priority == HIGHEST_PRIORITY ? Swi_numPriorities - 1 : params->priority;
  swi->mask = 1u << swi->priority;
  swi->posted = false;
  swi->trigger = swi->initTrigger = params->trigger;
  swi->readyQ = &Swi_module.readyQ[swi->priority];
  return 0;
}

void Swi_Instance_finalize(Swi *swi) {}

void Swi_construct(Swi *swi, Swi_Function *fxn, const Swi_Params *given) {
  Swi_Params params;
  begin_object(&Swi_class, swi, &params, given);
  Swi_Instance_init(swi, fxn, &params);
}

Swi *Swi_create(Swi_Function *fxn, const Swi_Params *params, Error_Block *eb) {
  Swi *swi = has_error(eb) ? NULL : allocate_object(&Swi_class, eb);
  if (swi) Swi_construct(swi, fxn, params);
  return swi;
}

void Swi_destruct(Swi *swi) {}
DEFINE_DELETE(Swi)
