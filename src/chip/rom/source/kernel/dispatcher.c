/* The parts of switching.S that C can express. */
#include "hwi.h"

extern void (*const Hwi_excHandlerFunc)(uint32_t *registers, uint32_t excReturn);

/* The keys of both schedulers travel in one word. */
#define TASK_KEY_SHIFT 8
#define SWI_KEY_MASK 0xff

/* Returns the keys of the schedulers, which it leaves locked. Interrupts are locked before and after. */
uint32_t Hwi_dispatchC(uintptr_t irp, uint32_t unused1, uint32_t unused2, Hwi *fromSlot) {
  uint32_t keys = lock_tasks() << TASK_KEY_SHIFT | lock_swis();
  uint32_t number = GET(REG(CPU_SCS_ICSR), CPU_SCS_ICSR_VECTACTIVE);
  Hwi *hwi = Hwi_numSparseInterrupts ? fromSlot : Hwi_module.dispatchTable.byNumber[number];
  hwi->irp = irp;
  ThreadType type = swap_thread_type(THREAD_HWI);
  enable_interrupts();

  hwi->fxn(hwi->arg);

  lock_interrupts();
  BIOS_module.threadType = type;
  return keys;
}

void Hwi_doSwiRestore(uint32_t keys) { Swi_restoreHwi(keys & SWI_KEY_MASK); }

void Hwi_doTaskRestore(uint32_t keys) { Task_restoreHwi(keys >> TASK_KEY_SHIFT); }

/*
 * After an interrupt of another handler. That one may have been caught before it had locked the schedulers: they are
 * left for it as it will expect them, and it runs what became ready.
 */
void Hwi_restoreNested(uint32_t keys) {
  Swi_module.locked = keys & SWI_KEY_MASK;
  Task_module.locked = keys >> TASK_KEY_SHIFT;
}

/* A fault, or an interrupt with no Hwi. `registers` are r4 to r11, and then the frame that the core pushed. */
void Hwi_excHandler(uint32_t *registers, uint32_t excReturn) {
  Hwi_module.excActive[0] = true;
  while (!Hwi_excHandlerFunc) {}
  Hwi_excHandlerFunc(registers, excReturn);
}
