#include "analog.h"

static void select_oscillator(uint32_t field, uint32_t oscillator) {
  ddi_modify(AUX_DDI0_OSC_CTL0, field, PUT(field, oscillator));
}

static uint32_t status_of(uint32_t field) { return GET(ddi_read(AUX_DDI0_OSC_STAT0, field), field); }

void OSCClockSourceSet(uint32_t clocks, uint32_t oscillator) {
  if (clocks & CLOCK_HF) select_oscillator(AUX_DDI0_OSC_CTL0_SCLK_HF_SRC_SEL, oscillator);
  if (clocks & CLOCK_MF) select_oscillator(AUX_DDI0_OSC_CTL0_SCLK_MF_SRC_SEL, oscillator);
  if (clocks & CLOCK_LF) select_oscillator(AUX_DDI0_OSC_CTL0_SCLK_LF_SRC_SEL, oscillator);
}

uint32_t OSCClockSourceGet(uint32_t clock) {
  return status_of(clock == CLOCK_LF ? AUX_DDI0_OSC_STAT0_SCLK_LF_SRC : AUX_DDI0_OSC_STAT0_SCLK_HF_SRC);
}

Entry OSC_TABLE[] = {[0] = OSCClockSourceGet, [1] = OSCClockSourceSet};
