/* The vector table and the interrupt controller. */
#include "hwi.h"

#define SYS_TICK 15
#define RESET_VECTORS ((Vector *const *)0)

extern const int Hwi_NUM_INTERRUPTS;
extern const uint32_t Hwi_ccr;

void Hwi_plug(uint32_t number, Vector *vector) {
  /* A table that stays in flash is already as the configuration wants it. */
  if (Hwi_module.vectorTableBase[number] != vector) Hwi_module.vectorTableBase[number] = vector;
}

/* The table in flash has only the core's own exceptions. Hwi.priGroup is ignored, as the chip's ROM fails to set it. */
void Hwi_initNVIC(void) {
  for (int number = 0; number < Hwi_NUM_INTERRUPTS; number++) {
    Hwi_plug(number, number < SYS_TICK ? RESET_VECTORS[number] : Hwi_nullIsrFunc);
  }
  REG(CPU_SCS_VTOR) = (uintptr_t)Hwi_module.vectorTableBase;
  REG(CPU_SCS_CCR) = Hwi_ccr;
}
