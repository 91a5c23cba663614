/* The vector table and the interrupt controller. */
#include "hwi.h"

enum { FIRST_CONFIGURABLE = 4, SYS_TICK = 15, FIRST_INTERRUPT = 16 };

#define AIRCR_KEY 0x05fa
#define RESET_VECTORS ((Vector *const *)0)

extern const int Hwi_NUM_INTERRUPTS;
extern const uint32_t Hwi_priGroup, Hwi_ccr;

void Hwi_plug(uint32_t number, Vector *vector) {
  /* A table that stays in flash is already as the configuration wants it. */
  if (Hwi_module.vectorTableBase[number] != vector) Hwi_module.vectorTableBase[number] = vector;
}

void Hwi_setPriority(uint32_t number, uint32_t priority) {
  if (number >= FIRST_INTERRUPT) REG8(CPU_SCS_NVIC_IPR0 + number - FIRST_INTERRUPT) = priority;
  else if (number >= FIRST_CONFIGURABLE) REG8(CPU_SCS_SHPR1 + number - FIRST_CONFIGURABLE) = priority;
}

/* Returns non-zero if it was enabled before. */
static uint32_t set_enabled(uint32_t number, bool enabled) {
  if (number < SYS_TICK) return 0;
  uint32_t key = lock_interrupts();
  uint32_t before;
  if (number == SYS_TICK) {
    before = REG(CPU_SCS_STCSR) & CPU_SCS_STCSR_TICKINT;
    set_bits(CPU_SCS_STCSR, CPU_SCS_STCSR_TICKINT, enabled);
  } else {
    uint32_t offset = (number - FIRST_INTERRUPT) / 32 * 4;
    uint32_t bit = 1u << (number - FIRST_INTERRUPT) % 32;
    before = REG(CPU_SCS_NVIC_ISER0 + offset) & bit;
    REG((enabled ? CPU_SCS_NVIC_ISER0 : CPU_SCS_NVIC_ICER0) + offset) = bit;
  }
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
