#include "rom.h"

/* The registers count samples in these units (manual 16.7.1). */
enum { MIN_REFILL_UNIT = 64, MAX_REFILL_UNIT = 256 };
enum { HIGH_WORD = 1 };

/* Leaves the generator disabled. */
static void TRNGConfigure(uint32_t min_samples, uint32_t max_samples, uint32_t clocks_per_sample) {
  uint32_t longest = max_samples / MAX_REFILL_UNIT;
  /* STARTUP_CYCLES cannot be changed while it runs. */
  REG(TRNG_CTL) &= ~TRNG_CTL_TRNG_EN;
  modify(TRNG_CTL, TRNG_CTL_STARTUP_CYCLES, PUT(TRNG_CTL_STARTUP_CYCLES, longest));
  REG(TRNG_CFG0) = PUT(TRNG_CFG0_MAX_REFILL_CYCLES, longest) | PUT(TRNG_CFG0_SMPL_DIV, clocks_per_sample) |
                   PUT(TRNG_CFG0_MIN_REFILL_CYCLES, min_samples / MIN_REFILL_UNIT);
}

static uint32_t TRNGNumberGet(uint32_t word) {
  uint32_t number = REG(word == HIGH_WORD ? TRNG_OUT1 : TRNG_OUT0);
  REG(TRNG_IRQFLAGCLR) = TRNG_IRQFLAGCLR_RDY;
  return number;
}

Entry TRNG_TABLE[] = {[0] = TRNGConfigure, [1] = TRNGNumberGet};
