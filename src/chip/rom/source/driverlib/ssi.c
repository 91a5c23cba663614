#include "serial.h"

/* The bit rate is the clock over CPSDVSR * (SCR + 1), where CPSDVSR is even (manual 20.4.1). */
void SSIConfigSetExpClk(uint32_t base, uint32_t clock_hz, uint32_t protocol, uint32_t role, uint32_t bit_rate,
                        uint32_t width) {
  const uint32_t most_steps = GET(~0u, SSI0_CR0_SCR) + 1;
  uint32_t divisor = clock_hz / bit_rate;
  uint32_t prescale = 2 * (divisor / (2 * (most_steps + 1)) + 1);
  REG_AT(base, SSI0_CR1) = PUT(SSI0_CR1_MS, role != SSI_MASTER) | PUT(SSI0_CR1_SOD, role == SSI_SILENT_SLAVE);
  REG_AT(base, SSI0_CPSR) = prescale;
  REG_AT(base, SSI0_CR0) = PUT(SSI0_CR0_SCR, divisor / prescale - 1) | PUT(SSI0_CR0_SPH, GET(protocol, SSI_PHASE)) |
                           PUT(SSI0_CR0_SPO, GET(protocol, SSI_POLARITY)) | (protocol & SSI0_CR0_FRF) |
                           PUT(SSI0_CR0_DSS, width - 1);
}

int32_t SSIDataPutNonBlocking(uint32_t base, uint32_t frame) {
  if (!(REG_AT(base, SSI0_SR) & SSI0_SR_TNF)) return false;
  REG_AT(base, SSI0_DR) = frame;
  return true;
}

static int32_t SSIDataGetNonBlocking(uint32_t base, uint32_t *frame) {
  if (!(REG_AT(base, SSI0_SR) & SSI0_SR_RNE)) return false;
  *frame = REG_AT(base, SSI0_DR);
  return true;
}

static void SSIDataPut(uint32_t base, uint32_t frame) {
  while (!(REG_AT(base, SSI0_SR) & SSI0_SR_TNF)) {}
  REG_AT(base, SSI0_DR) = frame;
}

static void SSIDataGet(uint32_t base, uint32_t *frame) {
  while (!(REG_AT(base, SSI0_SR) & SSI0_SR_RNE)) {}
  *frame = REG_AT(base, SSI0_DR);
}

Entry SSI_TABLE[] = {
    [0] = SSIConfigSetExpClk,
    [1] = SSIDataPut,
    [2] = SSIDataPutNonBlocking,
    [3] = SSIDataGet,
    [4] = SSIDataGetNonBlocking,
};
