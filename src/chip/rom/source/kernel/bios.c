/* The kernel as a whole. The application's configuration supplies the functions that start and end it. */
#include "kernel.h"

extern const FunctionList Idle_funcList;

void BIOS_start(void) { BIOS_module.startFunc(); }

void BIOS_exit(int status) { BIOS_module.exitFunc(status); }

void BIOS_linkedWithIncorrectBootLibrary(void) {
  for (;;) {}
}

void Idle_run(void) { run_all(&Idle_funcList); }

void Idle_loop(void) {
  for (;;) Idle_run();
}

/* Applications compare one word of the ROM with the one that they were built for, and spin if it differs. */
#if CC26X0R2
const uint32_t Kernel_revision = 0x796e7242;
#else
/* On the older dies that word is code: a return instruction, and then the first instruction of this function. */
const uint16_t Kernel_revision = 0x4770;

uint32_t Kernel_getRevision(void) { return CC13X0 ? 0x39 : 0x28; }
#endif
