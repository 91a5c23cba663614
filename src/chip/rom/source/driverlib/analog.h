/* The oscillator and analog registers, which sit behind the DDI and ADI buses. */
#pragma once

#include "rom.h"

enum { CLOCK_HF = 1, CLOCK_MF = 2, CLOCK_LF = 4 };
enum { RCOSC_HF, XOSC_HF, RCOSC_LF, XOSC_LF };

void OSCClockSourceSet(uint32_t clocks, uint32_t oscillator);
uint32_t OSCClockSourceGet(uint32_t clock);

/* These take AUX semaphore 0. `mask` and `bits` are in place, within one half of the register. */
void ddi_modify(uint32_t address, uint32_t mask, uint32_t bits);
uint32_t ddi_read(uint32_t address, uint32_t mask);
void ddi_write(uint32_t address, uint32_t value);

/* For a caller that holds the semaphore already. */
void ddi_modify_unguarded(uint32_t address, uint32_t mask, uint32_t bits);
uint32_t ddi_read_unguarded(uint32_t address, uint32_t mask);

/* One write to the ADI's 8-bit masked window. */
static inline void adi_modify(uint32_t address, uint8_t mask, uint8_t bits) {
  enum { MASK8B_WINDOW = 0x60, REGISTER_OFFSETS = 0xf };
  REG16(address + MASK8B_WINDOW + (address & REGISTER_OFFSETS)) = mask << 8 | (bits & mask);
}
