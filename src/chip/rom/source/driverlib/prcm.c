#include "prcm.h"

/* The registers for a setting in run, sleep and deep-sleep mode follow one another. */
enum { IN_RUN = 0, IN_SLEEP = 4, IN_DEEP_SLEEP = 8 };

/* Each group's gate for run mode, and its reset register. */
static const struct {
  uint32_t run_gate, reset_offset;
} GROUPS[] = {
    {PRCM_GPTCLKGR, OFFSET_IN_BLOCK(PRCM_RESETGPT)},
    {PRCM_SSICLKGR, OFFSET_IN_BLOCK(PRCM_RESETSSI)},
    {PRCM_UARTCLKGR, OFFSET_IN_BLOCK(PRCM_RESETUART)},
    {PRCM_I2CCLKGR, OFFSET_IN_BLOCK(PRCM_RESETI2C)},
    {PRCM_SECDMACLKGR, OFFSET_IN_BLOCK(PRCM_RESETSECDMA)},
    {PRCM_GPIOCLKGR, OFFSET_IN_BLOCK(PRCM_RESETGPIO)},
    {PRCM_I2SCLKGR, OFFSET_IN_BLOCK(PRCM_RESETI2S)},
};

/* The infrastructure clock divides by 1, 2, 8 or 32. Callers give the logarithm. */
static const uint8_t INFRASTRUCTURE_DIVIDERS[] = {0, 1, 3, 5};

/* The mode is 1 for run, 2 for sleep and 4 for deep sleep. */
static uint32_t infrastructure_divider(uint32_t mode) { return PRCM_INFRCLKDIVR + 4 * SHIFT_OF(mode); }

static void PRCMInfClockConfigureSet(uint32_t divider, uint32_t mode) {
  uint32_t ratio = COUNT_OF(INFRASTRUCTURE_DIVIDERS) - 1;
  while (ratio > 0 && INFRASTRUCTURE_DIVIDERS[ratio] != divider) ratio--;
  REG(infrastructure_divider(mode)) = ratio;
}

static uint32_t PRCMInfClockConfigureGet(uint32_t mode) {
  return INFRASTRUCTURE_DIVIDERS[GET(REG(infrastructure_divider(mode)), PRCM_INFRCLKDIVR_RATIO)];
}

/* The rate is 1, 2, 4 or 8 for 16, 24, 32 or 48 kHz. A master clock of 500 times that gives 25 bits a channel. */
static void PRCMAudioClockConfigSet(uint32_t configuration, uint32_t rate) {
  static const uint8_t MASTER_DIVIDERS[] = {6, 4, 3, 2};
  enum { MASTER_CLOCKS_PER_BIT = 10, BITS_PER_CHANNEL = 25 };
  uint32_t master_divider = MASTER_DIVIDERS[SHIFT_OF(rate) % COUNT_OF(MASTER_DIVIDERS)];
  bool single_phase = !(configuration & PRCM_I2SCLKCTL_WCLK_PHASE);
  REG(PRCM_I2SCLKCTL) &= ~PRCM_I2SCLKCTL_EN;
  REG(PRCM_I2SMCLKDIV) = master_divider;
  REG(PRCM_I2SBCLKDIV) = master_divider * MASTER_CLOCKS_PER_BIT;
  REG(PRCM_I2SWCLKDIV) = BITS_PER_CHANNEL - single_phase;
  modify(PRCM_I2SCLKCTL, PRCM_I2SCLKCTL_WCLK_PHASE | PRCM_I2SCLKCTL_SMPL_ON_POSEDGE, configuration);
}

static void switch_domains(uint32_t domains, bool on) {
  if (domains & DOMAIN_RF_CORE) {
    REG(PRCM_PDCTL0RFC) = on;
    REG(PRCM_PDCTL1RFC) = on;
  }
  if (domains & DOMAIN_SERIAL) REG(PRCM_PDCTL0SERIAL) = on;
  if (domains & DOMAIN_PERIPH) REG(PRCM_PDCTL0PERIPH) = on;
  if (domains & DOMAIN_VIMS) REG(PRCM_PDCTL1VIMS) = on;
  if (domains & DOMAIN_CPU) REG(PRCM_PDCTL1CPU) = on;
}

void PRCMPowerDomainOn(uint32_t domains) { switch_domains(domains, true); }

static void PRCMPowerDomainOff(uint32_t domains) { switch_domains(domains, false); }

uint32_t PRCMPowerDomainStatus(uint32_t domains) {
  uint32_t status = REG(PRCM_PDSTAT0);
  bool rf_core_on = status & PRCM_PDSTAT0_RFC_ON || REG(PRCM_PDSTAT1) & PRCM_PDSTAT1_RFC_ON;
  if (domains & DOMAIN_RF_CORE && !rf_core_on) return DOMAINS_OFF;
  if (domains & DOMAIN_SERIAL && !(status & PRCM_PDSTAT0_SERIAL_ON)) return DOMAINS_OFF;
  if (domains & DOMAIN_PERIPH && !(status & PRCM_PDSTAT0_PERIPH_ON)) return DOMAINS_OFF;
  return DOMAINS_ON;
}

static uint32_t bit_of(uint32_t peripheral) { return 1u << GET(peripheral, PERIPHERAL_BIT); }

/* It takes effect when the caller loads the clock settings. */
static void gate(uint32_t peripheral, uint32_t mode, bool open) {
  set_bits(GROUPS[GET(peripheral, PERIPHERAL_GROUP)].run_gate + mode, bit_of(peripheral), open);
}

void PRCMPeripheralRunEnable(uint32_t peripheral) { gate(peripheral, IN_RUN, true); }

static void PRCMPeripheralRunDisable(uint32_t peripheral) { gate(peripheral, IN_RUN, false); }

void PRCMPeripheralSleepEnable(uint32_t peripheral) { gate(peripheral, IN_SLEEP, true); }

static void PRCMPeripheralSleepDisable(uint32_t peripheral) { gate(peripheral, IN_SLEEP, false); }

static void PRCMPeripheralDeepSleepEnable(uint32_t peripheral) { gate(peripheral, IN_DEEP_SLEEP, true); }

static void PRCMPeripheralDeepSleepDisable(uint32_t peripheral) { gate(peripheral, IN_DEEP_SLEEP, false); }

static void PRCMDeepSleep(void) {
  REG(CPU_SCS_SCR) |= CPU_SCS_SCR_SLEEPDEEP;
  wait_for_interrupt();
  REG(CPU_SCS_SCR) &= ~CPU_SCS_SCR_SLEEPDEEP;
}

void HapiResetPeripheral(uint32_t peripheral) {
  REG(PRCM_BASE + GROUPS[GET(peripheral, PERIPHERAL_GROUP)].reset_offset) = bit_of(peripheral);
}

ABSENT(PRCMClockConfigureSet)
ABSENT(PRCMClockConfigureGet)
ABSENT(PRCMRetentionEnable)
ABSENT(PRCMRetentionDisable)

Entry PRCM_TABLE[] = {
    [0] = PRCMInfClockConfigureSet,
    [1] = PRCMInfClockConfigureGet,
    [2] = PRCMClockConfigureSet,
    [3] = PRCMClockConfigureGet,
    [4] = PRCMAudioClockConfigSet,
    [5] = PRCMPowerDomainOn,
    [6] = PRCMPowerDomainOff,
    [7] = PRCMPeripheralRunEnable,
    [8] = PRCMPeripheralRunDisable,
    [9] = PRCMPeripheralSleepEnable,
    [10] = PRCMPeripheralSleepDisable,
    [11] = PRCMPeripheralDeepSleepEnable,
    [12] = PRCMPeripheralDeepSleepDisable,
    [13] = PRCMPowerDomainStatus,
    [14] = PRCMDeepSleep,
    [15] = PRCMRetentionEnable,
    [16] = PRCMRetentionDisable,
};
