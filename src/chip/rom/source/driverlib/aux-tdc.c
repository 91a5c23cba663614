#include "rom.h"

enum { MEASUREMENT_BUSY = 1, MEASUREMENT_TIMED_OUT = 2, MEASUREMENT_DONE = 4 };
enum { STATE_IDLE = 6, COMMAND_CLEAR_RESULT = 0 };

static void AUXTDCConfigSet(uint32_t base, uint32_t start_trigger, uint32_t stop_trigger) {
  while (GET(REG_AT(base, AUX_TDC_STAT), AUX_TDC_STAT_STATE) != STATE_IDLE) {}
  REG_AT(base, AUX_TDC_CTL) = COMMAND_CLEAR_RESULT;
  REG_AT(base, AUX_TDC_TRIGSRC) = start_trigger | stop_trigger;
}

static uint32_t AUXTDCMeasurementDone(uint32_t base) {
  uint32_t status = REG_AT(base, AUX_TDC_STAT);
  if (status & AUX_TDC_STAT_DONE) return MEASUREMENT_DONE;
  return status & AUX_TDC_STAT_SAT ? MEASUREMENT_TIMED_OUT : MEASUREMENT_BUSY;
}

Entry AUX_TDC_TABLE[] = {[0] = AUXTDCConfigSet, [1] = AUXTDCMeasurementDone};
