#include "rom.h"

/* Both measurements have eight fraction bits. */
enum { ONE = 256, TRIMMED_AT_VOLTS = 3 * ONE, SLOPE_FRACTION_BITS = 4 };

/* The sensor's reading depends on the supply voltage, by a slope that FCFG1 gives. */
static int32_t AONBatMonTemperatureGetDegC(void) {
  int32_t measured = GET_SIGNED(REG(AON_BATMON_TEMP), AON_BATMON_TEMP_INT | (ONE - 1));
  int32_t slope = GET_SIGNED(REG(FCFG1_MISC_TRIM), FCFG1_MISC_TRIM_TEMPVSLOPE);
  int32_t drift = (slope * ((int32_t)REG(AON_BATMON_BAT) - TRIMMED_AT_VOLTS)) >> SLOPE_FRACTION_BITS;
  return (measured - drift + ONE / 2) >> SHIFT_OF(ONE);
}

Entry AON_BATMON_TABLE[] = {AONBatMonTemperatureGetDegC};
