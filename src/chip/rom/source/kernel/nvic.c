/* The vector table and the interrupt controller. */
#include "hwi.h"

enum { SYS_TICK = 15, FIRST_INTERRUPT = 16 };

#define AIRCR_KEY 0x05fa
#define RESET_VECTORS ((Vector *const *)0)

extern const int Hwi_NUM_INTERRUPTS;
extern const uint32_t Hwi_priGroup, Hwi_ccr;

void Hwi_plug(uint32_t number, Vector *vector) {
  /* A table that stays in flash is already as the configuration wants it. */
  if (Hwi_module.vectorTableBase[number] != vector) Hwi_module.vectorTableBase[number] = vector;
}

INLINE uint32_t set_tick_enabled(bool enabled) {
  uint32_t key = lock_interrupts();
  uint32_t control = REG(CPU_SCS_STCSR);
  REG(CPU_SCS_STCSR) = enabled ? control | CPU_SCS_STCSR_TICKINT : control & ~CPU_SCS_STCSR_TICKINT;
  unlock_interrupts(key);
  return control & CPU_SCS_STCSR_TICKINT;
}

/* Returns non-zero if it was enabled before. */
INLINE uint32_t set_enabled(uint32_t number, bool enabled) {
  if (number < FIRST_INTERRUPT) return number == SYS_TICK ? set_tick_enabled(enabled) : 0;
  /* Reading the register that clears gives the same as reading the one that sets. */
  uint32_t address = (enabled ? CPU_SCS_NVIC_ISER0 : CPU_SCS_NVIC_ICER0) + (number - FIRST_INTERRUPT) / 32 * 4;
  uint32_t bit = 1u << (number - FIRST_INTERRUPT) % 32;
  uint32_t key = lock_interrupts();
  uint32_t before = REG(address) & bit;
  REG(address) = bit;
  unlock_interrupts(key);
  return before;
}

uint32_t Hwi_enableInterrupt(uint32_t number) { return set_enabled(number, true); }
uint32_t Hwi_disableInterrupt(uint32_t number) { return set_enabled(number, false); }

/* The table in flash has only the core's own exceptions. */
void Hwi_initNVIC(void) {
  for (int number = 0; number < Hwi_NUM_INTERRUPTS; number++) {
    Hwi_plug(number, number < SYS_TICK ? RESET_VECTORS[number] : Hwi_nullIsrFunc);
  }
  REG(CPU_SCS_VTOR) = (uintptr_t)Hwi_module.vectorTableBase;
  REG(CPU_SCS_AIRCR) = PUT(CPU_SCS_AIRCR_VECTKEY, AIRCR_KEY) | PUT(CPU_SCS_AIRCR_PRIGROUP, Hwi_priGroup);
  REG(CPU_SCS_CCR) = Hwi_ccr;
}
