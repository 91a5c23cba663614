#pragma once

#include "rom.h"

/* Driverlib names an interrupt by its exception number. */
enum {
  NMI = 2,
  MEMORY_FAULT = 4,
  BUS_FAULT = 5,
  USAGE_FAULT = 6,
  PENDSV = 14,
  SYSTICK = 15,
  FIRST_INTERRUPT = 16,
  UART0_INTERRUPT = 21,
  SSI0_INTERRUPT = 23,
  CRYPTO_INTERRUPT = 39,
};

void IntEnable(uint32_t exception);
void IntDisable(uint32_t exception);
void IntPendClear(uint32_t exception);
