/* Interrupts, which are numbered as the core numbers its exceptions. */
#pragma once

#include "kernel.h"

typedef void Vector(void);
typedef void Hwi_Function(UArg);

typedef struct {
  const void *fxns;
  UArg arg;
  Hwi_Function *fxn;
  /* Where it last interrupted. Until Hwi_postInit, it holds the options for that. */
  uintptr_t irp;
  uint8_t priority;
  /* Negative if the vector is `fxn` itself. */
  int16_t intNum;
  void *hookEnv;
} Hwi;
LAYOUT(Hwi, 24);

/* What the parameters of any processor's interrupts have. */
#define IHWI_PARAMS \
  ParamsHeader header; \
  uint8_t maskSetting; \
  UArg arg; \
  Bool enableInt; \
  int eventId, priority

typedef struct {
  IHWI_PARAMS;
} IHwi_Params;

/* The only masking that the NVIC offers. */
#define MASK_LOWER_PRIORITIES 4

/*
 * An application can save SRAM by having a slot for each Hwi that it will make, and no table of all interrupts. The
 * vector then points at the slot, whose code enters the dispatcher with the Hwi in r3.
 */
typedef struct {
  uint32_t code[2];
  Hwi *hwi;
} SparseSlot;

extern struct {
  /* Only debuggers read it: it is null once tasks run. */
  void *taskSP;
  Bool *excActive;
  void *excContext, *excStack;
  /* The top of the system stack. */
  void *isrStack;
  uint8_t *isrStackBase;
  size_t isrStackSize;
  Vector **vectorTableBase;
  uint32_t swiTaskKeys;
  union {
    Hwi **byNumber;
    SparseSlot *slots;
  } dispatchTable;
} Hwi_module;

extern const uint32_t Hwi_numSparseInterrupts;
extern const ModuleId Hwi_id;
/* The vector of an interrupt that has no Hwi. */
extern Vector *const Hwi_nullIsrFunc;

uint32_t Hwi_enableInterrupt(uint32_t number);
uint32_t Hwi_disableInterrupt(uint32_t number);
void Hwi_setPriority(uint32_t number, uint32_t priority);
void Hwi_plug(uint32_t number, Vector *vector);

void find_system_stack(void);
void Hwi_switchFromBootStack(void);
/* Calls `function` on the system stack. Interrupts must be locked. */
void Hwi_switchAndRunFunc(void (*function)(void));

/* Takes its arguments in the form that every module's do, for callers that know only an interface. */
typedef struct {
  int intNum;
  Hwi_Function *fxn;
} Hwi_Args;

Hwi *Hwi_Object_create(Hwi *place, size_t size, const Hwi_Args *args, const void *given, size_t givenSize,
                       Error_Block *eb);
Hwi *Hwi_createFromInterface(int number, Hwi_Function *fxn, const IHwi_Params *params, Error_Block *eb);
void Hwi_delete(Hwi **handle);
