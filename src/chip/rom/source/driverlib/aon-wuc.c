#include "rom.h"

#define MAX_PERIOD_FIELDS (AON_WUC_RECHARGECFG_MAX_PER_M | AON_WUC_RECHARGECFG_MAX_PER_E)

/* The recharge rate is given in 1024ths. */
enum { RATE_FRACTION_BITS = 10 };

/* A period is (16 * mantissa + 15) << exponent cycles, coded in a byte in the same way wherever it occurs. */
static uint32_t coded_period(uint32_t cycles) {
  uint32_t mantissa = cycles / 16, exponent = 0;
  for (; mantissa > GET(~0u, AON_WUC_OSCCFG_PER_M); mantissa /= 2) exponent++;
  return PUT(AON_WUC_OSCCFG_PER_M, mantissa) | PUT(AON_WUC_OSCCFG_PER_E, exponent);
}

static uint32_t highest_bit(uint32_t value) { return 31 - __builtin_clz(value); }

/* The hardware's rate is 2^-C1 + 2^-C2: the two powers of two whose sum comes nearest. */
static uint32_t coded_rate(uint32_t rate) {
  uint32_t first = highest_bit(rate);
  uint32_t rest = rate - (1u << first);
  uint32_t second = rest ? highest_bit(rest) : --first;
  if (2 * rest > 3u << second) second++;
  return PUT(AON_WUC_RECHARGECFG_C1, RATE_FRACTION_BITS - first) |
         PUT(AON_WUC_RECHARGECFG_C2, RATE_FRACTION_BITS - second);
}

static void AONWUCAuxWakeupEvent(uint32_t awake) { set_bits(AON_WUC_AUXCTL, AON_WUC_AUXCTL_AUX_FORCE_ON, awake); }

static void AONWUCAuxReset(void) {
  REG(AON_WUC_AUXCTL) |= AON_WUC_AUXCTL_RESET_REQ;
  sync_with_aon();
  REG(AON_WUC_AUXCTL) &= ~AON_WUC_AUXCTL_RESET_REQ;
  sync_with_aon();
}

static void AONWUCRechargeCtrlConfigSet(bool adaptive, uint32_t rate, uint32_t period, uint32_t max_period) {
  uint32_t adaptation = adaptive ? AON_WUC_RECHARGECFG_ADAPTIVE_EN | coded_rate(rate) : 0;
  REG(AON_WUC_RECHARGECFG) = adaptation | PUT(MAX_PERIOD_FIELDS, coded_period(max_period)) | coded_period(period);
}

/* The amplitude is calibrated during a recharge, so recharges must come at least as often. */
static void AONWUCOscConfig(uint32_t period) {
  uint32_t coded = coded_period(period);
  REG(AON_WUC_OSCCFG) = coded;
  modify(AON_WUC_RECHARGECFG, MAX_PERIOD_FIELDS, PUT(MAX_PERIOD_FIELDS, coded));
}

ABSENT(AONWUCAuxClockConfigSet)
ABSENT(AONWUCAuxSRamConfig)

Entry AON_WUC_TABLE[] = {
    [0] = AONWUCAuxClockConfigSet,
    [1] = AONWUCAuxSRamConfig,
    [2] = AONWUCAuxWakeupEvent,
    [3] = AONWUCAuxReset,
    [4] = AONWUCRechargeCtrlConfigSet,
    [5] = AONWUCOscConfig,
};
