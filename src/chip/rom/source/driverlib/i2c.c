#include "rom.h"

enum { STANDARD_HZ = 100000, FAST_HZ = 400000 };

/* Each step of MTPR adds this many system clocks to a period of SCL (manual 21.3.2). */
enum { CLOCKS_PER_STEP = 20 };

static void I2CMasterInitExpClk(uint32_t base, uint32_t clock_hz, bool fast) {
  uint32_t hz_per_step = CLOCKS_PER_STEP * (fast ? FAST_HZ : STANDARD_HZ);
  REG_AT(base, I2C0_MCR) |= I2C0_MCR_MFE;
  REG_AT(base, I2C0_MCTRL) = I2C0_MCTRL_RUN;
  /* Rounded so that SCL is never faster than asked. */
  REG_AT(base, I2C0_MTPR) = (clock_hz - 1) / hz_per_step;
}

static uint32_t I2CMasterErr(uint32_t base) {
  uint32_t status = REG_AT(base, I2C0_MSTAT);
  bool failed = !(status & I2C0_MSTAT_BUSY) && status & (I2C0_MSTAT_ERR | I2C0_MSTAT_ARBLST);
  return failed ? status & (I2C0_MSTAT_ARBLST | I2C0_MSTAT_DATACK_N | I2C0_MSTAT_ADRACK_N) : 0;
}

Entry I2C_TABLE[] = {[0] = I2CMasterInitExpClk, [1] = I2CMasterErr};
