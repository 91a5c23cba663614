/* What runs between the C run-time's set-up and main. */
#include "runtime.h"

extern struct {
  /* What each module's function last returned. Null outside start-up. */
  int *stateTab;
  Bool execFlag;
  Bool rtsDoneFlag;
} Startup_module;

extern const FunctionList Startup_firstFxns, Startup_lastFxns;
/* It calls Startup_startMods, with room for the state of each of its modules. */
extern void (*const Startup_execImpl)(void);
extern int (*const *const Startup_sfxnTab)(int state);
/* For each module: whether the C library depends on it, so that it starts ahead of the others. */
extern const Bool *const Startup_sfxnRts;
extern const int Startup_maxPasses;

void run_all(const FunctionList *functions) {
  for (int i = 0; i < functions->length; i++) functions->elem[i]();
}

void Startup_exec(void) {
  if (Startup_module.execFlag) return;
  Startup_module.stateTab = NULL;
  Startup_module.execFlag = true;
  run_all(&Startup_firstFxns);
  Startup_execImpl();
  run_all(&Startup_lastFxns);
}

/* Calls the modules that are not yet done. Returns whether all are now. */
INLINE bool start_modules(int *state, int count, bool onlyForLibrary) {
  bool allDone = true;
  for (int i = 0; i < count; i++) {
    if (state[i] == STARTUP_DONE || (onlyForLibrary && !Startup_sfxnRts[i])) continue;
    state[i] = Startup_sfxnTab[i](state[i]);
    allDone &= state[i] == STARTUP_DONE;
  }
  return allDone;
}

void Startup_startMods(int *state, int count) {
  for (int i = 0; i < count; i++) state[i] = STARTUP_NOT_DONE;
  Startup_module.stateTab = state;
  start_modules(state, count, true);
  Startup_module.rtsDoneFlag = true;
  bool allDone = false;
  for (int pass = 0; pass < Startup_maxPasses && !allDone; pass++) allDone = start_modules(state, count, false);
  Startup_module.stateTab = NULL;
  if (!allDone) xdc_runtime_System_abort__E("a module of the kernel never finished starting\n");
}
