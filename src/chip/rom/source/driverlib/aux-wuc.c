#include "rom.h"

/* A set of clocks is a byte for MODCLKEN0, then a bit for each clock that has a request register. */
enum { MODULE_CLOCKS = 0xff, FIRST_REQUESTED_CLOCK = 0x100 };
static const uint32_t REQUEST_REGISTERS[] = {AUX_WUC_TDCCLKCTL, AUX_WUC_ADCCLKCTL, AUX_WUC_REFCLKCTL};

enum { CLOCKS_OFF = 0, CLOCKS_READY = 0x11 };
enum { POWER_OFF = 1, POWER_DOWN = 2 };

static void switch_clocks(uint32_t clocks, bool on) {
  set_bits(AUX_WUC_MODCLKEN0, clocks & MODULE_CLOCKS, on);
  for (size_t i = 0; i < COUNT_OF(REQUEST_REGISTERS); i++) {
    if (clocks & FIRST_REQUESTED_CLOCK << i) REG(REQUEST_REGISTERS[i]) = PUT(AUX_WUC_TDCCLKCTL_REQ, on);
  }
}

static void AUXWUCClockEnable(uint32_t clocks) { switch_clocks(clocks, true); }

static void AUXWUCClockDisable(uint32_t clocks) { switch_clocks(clocks, false); }

static uint32_t AUXWUCClockStatus(uint32_t clocks) {
  if (clocks & MODULE_CLOCKS & ~REG(AUX_WUC_MODCLKEN0)) return CLOCKS_OFF;
  for (size_t i = 0; i < COUNT_OF(REQUEST_REGISTERS); i++) {
    bool wanted = clocks & FIRST_REQUESTED_CLOCK << i;
    if (wanted && !(REG(REQUEST_REGISTERS[i]) & AUX_WUC_TDCCLKCTL_ACK)) return CLOCKS_OFF;
  }
  return CLOCKS_READY;
}

static void AUXWUCPowerCtrl(uint32_t mode) {
  REG(AUX_WUC_PWROFFREQ) = PUT(AUX_WUC_PWROFFREQ_REQ, mode == POWER_OFF);
  if (mode != POWER_OFF) REG(AUX_WUC_PWRDWNREQ) = PUT(AUX_WUC_PWRDWNREQ_REQ, mode == POWER_DOWN);
  if (mode == POWER_OFF || mode == POWER_DOWN) REG(AUX_WUC_MCUBUSCTL) = AUX_WUC_MCUBUSCTL_DISCONNECT_REQ;
}

Entry AUX_WUC_TABLE[] = {
    [0] = AUXWUCClockEnable,
    [1] = AUXWUCClockDisable,
    [2] = AUXWUCClockStatus,
    [3] = AUXWUCPowerCtrl,
};
