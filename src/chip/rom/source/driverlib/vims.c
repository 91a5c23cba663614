#include "vims.h"

static void VIMSConfigure(uint32_t base, bool round_robin, bool prefetch) {
  modify(base + OFFSET_IN_BLOCK(VIMS_CTL), VIMS_CTL_ARB_CFG | VIMS_CTL_PREF_EN,
         PUT(VIMS_CTL_ARB_CFG, round_robin) | PUT(VIMS_CTL_PREF_EN, prefetch));
}

void VIMSModeSet(uint32_t base, uint32_t mode) {
  modify(base + OFFSET_IN_BLOCK(VIMS_CTL), VIMS_CTL_MODE, PUT(VIMS_CTL_MODE, mode));
}

uint32_t VIMSModeGet(uint32_t base) {
  uint32_t status = REG_AT(base, VIMS_STAT);
  return status & VIMS_STAT_MODE_CHANGING ? VIMS_CHANGING : GET(status, VIMS_STAT_MODE);
}

Entry VIMS_TABLE[] = {[0] = VIMSConfigure, [1] = VIMSModeSet, [2] = VIMSModeGet};
