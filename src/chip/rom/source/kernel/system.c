/* The ends of a program. Both leave interrupts locked. */
#include "runtime.h"

typedef void ExitHandler(int status);

extern struct {
  ExitHandler **atexitHandlers;
  int numAtexitHandlers;
} System_module;

extern const int System_maxAtexitHandlers;
/* These tell the console, which may be SysMin, SysCallback or another. */
extern void (*const flash_System_SupportProxy_abort)(const char *message);
extern ExitHandler *const flash_System_SupportProxy_exit;
/* These do not return. */
extern void (*const System_abortFxn)(void);
extern ExitHandler *const System_exitFxn;

extern void (*const SysCallback_abortFxn)(const char *message);
extern ExitHandler *const SysCallback_exitFxn;

int System_Module_startup(int state) { return STARTUP_DONE; }

void System_abort(const char *message) {
  lock_interrupts();
  flash_System_SupportProxy_abort(message);
  System_abortFxn();
}

Bool System_atexit(ExitHandler *handler) {
  uint32_t key = lock_interrupts();
  if (System_module.numAtexitHandlers == System_maxAtexitHandlers) {
    unlock_interrupts(key);
    return false;
  }
  System_module.atexitHandlers[System_module.numAtexitHandlers++] = handler;
  unlock_interrupts(key);
  return true;
}

void System_processAtExit(int status) {
  lock_interrupts();
  ExitHandler **first = System_module.atexitHandlers;
  for (ExitHandler **handler = first + System_module.numAtexitHandlers; handler != first;) (*--handler)(status);
  flash_System_SupportProxy_exit(status);
}

void System_exit(int status) {
  System_processAtExit(status);
  System_exitFxn(status);
}

void System_abortSpin(void) {
  for (;;) {}
}

void System_exitSpin(int status) {
  for (;;) {}
}

void SysCallback_abort(const char *message) { SysCallback_abortFxn(message); }

void SysCallback_exit(int status) { SysCallback_exitFxn(status); }
