#include "interrupt.h"

enum { AIRCR_KEY = 0x05fa, HIGHEST_GROUPING = 7 };

/* The NVIC's registers come in arrays with a bit for each interrupt. */
static uint32_t word_for(uint32_t first_register, uint32_t exception) {
  return first_register + 4 * ((exception - FIRST_INTERRUPT) / 32);
}

static uint32_t bit_for(uint32_t exception) { return 1u << (exception - FIRST_INTERRUPT) % 32; }

static void strobe(uint32_t first_register, uint32_t exception) {
  if (exception >= FIRST_INTERRUPT) REG(word_for(first_register, exception)) = bit_for(exception);
}

static uint32_t priority_byte(uint32_t exception) {
  if (exception < FIRST_INTERRUPT) return CPU_SCS_SHPR1 + exception - MEMORY_FAULT;
  return CPU_SCS_NVIC_IPR0 + exception - FIRST_INTERRUPT;
}

static void switch_exception(uint32_t exception, bool on) {
  if (exception == MEMORY_FAULT) set_bits(CPU_SCS_SHCSR, CPU_SCS_SHCSR_MEMFAULTENA, on);
  if (exception == BUS_FAULT) set_bits(CPU_SCS_SHCSR, CPU_SCS_SHCSR_BUSFAULTENA, on);
  if (exception == USAGE_FAULT) set_bits(CPU_SCS_SHCSR, CPU_SCS_SHCSR_USGFAULTENA, on);
  if (exception == SYSTICK) set_bits(CPU_SCS_STCSR, CPU_SCS_STCSR_TICKINT, on);
  strobe(on ? CPU_SCS_NVIC_ISER0 : CPU_SCS_NVIC_ICER0, exception);
}

static void IntPriorityGroupingSet(uint32_t preempting_bits) {
  REG(CPU_SCS_AIRCR) =
      PUT(CPU_SCS_AIRCR_VECTKEY, AIRCR_KEY) | PUT(CPU_SCS_AIRCR_PRIGROUP, HIGHEST_GROUPING - preempting_bits);
}

static uint32_t IntPriorityGroupingGet(void) {
  return HIGHEST_GROUPING - GET(REG(CPU_SCS_AIRCR), CPU_SCS_AIRCR_PRIGROUP);
}

static void IntPrioritySet(uint32_t exception, uint8_t priority) { REG8(priority_byte(exception)) = priority; }

static int32_t IntPriorityGet(uint32_t exception) { return REG8(priority_byte(exception)); }

void IntEnable(uint32_t exception) { switch_exception(exception, true); }

void IntDisable(uint32_t exception) { switch_exception(exception, false); }

static void IntPendSet(uint32_t exception) {
  if (exception == NMI) REG(CPU_SCS_ICSR) = CPU_SCS_ICSR_NMIPENDSET;
  if (exception == PENDSV) REG(CPU_SCS_ICSR) = CPU_SCS_ICSR_PENDSVSET;
  if (exception == SYSTICK) REG(CPU_SCS_ICSR) = CPU_SCS_ICSR_PENDSTSET;
  strobe(CPU_SCS_NVIC_ISPR0, exception);
}

/* As on the chip, it does not report system exceptions. */
static bool IntPendGet(uint32_t exception) {
  return exception >= FIRST_INTERRUPT && REG(word_for(CPU_SCS_NVIC_ISPR0, exception)) & bit_for(exception);
}

void IntPendClear(uint32_t exception) {
  if (exception == PENDSV) REG(CPU_SCS_ICSR) = CPU_SCS_ICSR_PENDSVCLR;
  if (exception == SYSTICK) REG(CPU_SCS_ICSR) = CPU_SCS_ICSR_PENDSTCLR;
  strobe(CPU_SCS_NVIC_ICPR0, exception);
}

Entry INTERRUPT_TABLE[] = {
    [0] = IntPriorityGroupingSet,
    [1] = IntPriorityGroupingGet,
    [2] = IntPrioritySet,
    [3] = IntPriorityGet,
    [4] = IntEnable,
    [5] = IntDisable,
    [6] = IntPendSet,
    [7] = IntPendGet,
    [8] = IntPendClear,
};
