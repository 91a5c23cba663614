#include "rom.h"

/* A configuration holds the values for three registers. */
#define CONFIGURATION_CFG 0xff000000
#define CONFIGURATION_TBMR 0xff00
#define CONFIGURATION_TAMR 0xff

/* `halves` is a mask for CTL: 0x00ff for timer A, 0xff00 for timer B. */
enum { TIMER_A = 0x00ff, TIMER_B = 0xff00 };

static void set_timer_bits(uint32_t base, uint32_t address, uint32_t mask, bool on) {
  set_bits(base + OFFSET_IN_BLOCK(address), mask, on);
}

static void TimerConfigure(uint32_t base, uint32_t configuration) {
  set_timer_bits(base, GPT0_CTL, GPT0_CTL_TAEN | GPT0_CTL_TBEN, false);
  REG_AT(base, GPT0_CFG) = GET(configuration, CONFIGURATION_CFG);
  REG_AT(base, GPT0_TAMR) = GET(configuration, CONFIGURATION_TAMR) | GPT0_TAMR_TAPWMIE;
  REG_AT(base, GPT0_TBMR) = GET(configuration, CONFIGURATION_TBMR) | GPT0_TBMR_TBPWMIE;
}

static void TimerLevelControl(uint32_t base, uint32_t halves, bool inverted) {
  set_timer_bits(base, GPT0_CTL, halves & (GPT0_CTL_TAPWML | GPT0_CTL_TBPWML), inverted);
}

static void TimerStallControl(uint32_t base, uint32_t halves, bool stall) {
  set_timer_bits(base, GPT0_CTL, halves & (GPT0_CTL_TASTALL | GPT0_CTL_TBSTALL), stall);
}

static void TimerWaitOnTriggerControl(uint32_t base, uint32_t halves, bool wait) {
  if (halves & TIMER_A) set_timer_bits(base, GPT0_TAMR, GPT0_TAMR_TAWOT, wait);
  if (halves & TIMER_B) set_timer_bits(base, GPT0_TBMR, GPT0_TBMR_TBWOT, wait);
}

ABSENT(TimerTriggerControl)

Entry TIMER_TABLE[] = {
    [0] = TimerConfigure,
    [1] = TimerLevelControl,
    [2] = TimerTriggerControl,
    [3] = TimerStallControl,
    [4] = TimerWaitOnTriggerControl,
};
