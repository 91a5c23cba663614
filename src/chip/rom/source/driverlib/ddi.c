#include "analog.h"

enum { MASK16B_WINDOW = 0x200 };

/* The bus to these registers cannot arbitrate between the CPU and the Sensor Controller; AUX semaphore 0 does. */
static uint32_t claim_bus(void) {
  uint32_t primask = mask_interrupts();
  while (!REG(AUX_SMPH_SMPH0)) {}
  return primask;
}

static void release_bus(uint32_t primask) {
  REG(AUX_SMPH_SMPH0) = 1;
  restore_interrupts(primask);
}

/* 0 or 1: the half of a register that holds `mask`. */
static uint32_t half_of(uint32_t mask) { return mask > UINT16_MAX; }

void ddi_modify_unguarded(uint32_t address, uint32_t mask, uint32_t bits) {
  uint32_t half = half_of(mask), shift = 16 * half;
  REG(address + MASK16B_WINDOW + OFFSET_IN_BLOCK(address) + 4 * half) = (mask >> shift) << 16 | (bits & mask) >> shift;
}

uint32_t ddi_read_unguarded(uint32_t address, uint32_t mask) {
  uint32_t half = half_of(mask);
  return ((uint32_t)REG16(address + 2 * half) << 16 * half) & mask;
}

void ddi_modify(uint32_t address, uint32_t mask, uint32_t bits) {
  uint32_t primask = claim_bus();
  ddi_modify_unguarded(address, mask, bits);
  release_bus(primask);
}

uint32_t ddi_read(uint32_t address, uint32_t mask) {
  uint32_t primask = claim_bus();
  uint32_t bits = ddi_read_unguarded(address, mask);
  release_bus(primask);
  return bits;
}

void ddi_write(uint32_t address, uint32_t value) {
  uint32_t primask = claim_bus();
  REG(address) = value;
  release_bus(primask);
}

static void DDI16BitWrite(uint32_t base, uint32_t offset, uint32_t mask, uint32_t on) {
  ddi_modify(base + offset, mask, on ? mask : 0);
}

static void DDI16BitfieldWrite(uint32_t base, uint32_t offset, uint32_t mask, uint32_t shift, uint16_t value) {
  ddi_modify(base + offset, mask, (uint32_t)value << shift);
}

static uint16_t DDI16BitRead(uint32_t base, uint32_t offset, uint32_t mask) {
  return ddi_read(base + offset, mask) >> 16 * half_of(mask);
}

static uint16_t DDI16BitfieldRead(uint32_t base, uint32_t offset, uint32_t mask, uint32_t shift) {
  return ddi_read(base + offset, mask) >> shift;
}

static void DDI32RegWrite(uint32_t base, uint32_t offset, uint32_t value) { ddi_write(base + offset, value); }

Entry DDI_TABLE[] = {
    [0] = DDI16BitWrite,
    [1] = DDI16BitfieldWrite,
    [2] = DDI16BitRead,
    [3] = DDI16BitfieldRead,
    [4] = DDI32RegWrite,
};
