#include "flash.h"

enum { MODE_ACTIVE, MODE_OFF, MODE_DEEP_STANDBY };
enum { BANK_ASLEEP = 0, BANK_IN_DEEP_STANDBY = 1, BANK_ACTIVE = 3 };
enum { PUMP_ASLEEP = 0, PUMP_ACTIVE = 1, PUMP_FULLY_ACTIVE = 3 };

static void fall_back_to(uint32_t bank, uint32_t pump) {
  modify(FLASH_FBFALLBACK, FLASH_FBFALLBACK_BANKPWR0, PUT(FLASH_FBFALLBACK_BANKPWR0, bank));
  modify(FLASH_FPAC1, FLASH_FPAC1_PUMPPWR, PUT(FLASH_FPAC1_PUMPPWR, pump));
}

static void FlashPowerModeSet(uint32_t mode, uint32_t bank_grace_period, uint32_t pump_grace_period) {
  if (mode != MODE_ACTIVE) {
    modify(FLASH_FBAC, FLASH_FBAC_BAGP, PUT(FLASH_FBAC_BAGP, bank_grace_period));
    modify(FLASH_FPAC2, FLASH_FPAC2_PAGP, PUT(FLASH_FPAC2_PAGP, pump_grace_period));
  }
  if (mode == MODE_ACTIVE) fall_back_to(BANK_ACTIVE, PUMP_ACTIVE);
  if (mode == MODE_OFF) fall_back_to(BANK_ASLEEP, PUMP_ASLEEP);
  if (mode == MODE_DEEP_STANDBY) fall_back_to(BANK_IN_DEEP_STANDBY, PUMP_FULLY_ACTIVE);
}

static uint32_t FlashPowerModeGet(void) {
  uint32_t bank = GET(REG(FLASH_FBFALLBACK), FLASH_FBFALLBACK_BANKPWR0);
  return bank == BANK_ASLEEP ? MODE_OFF : bank == BANK_IN_DEEP_STANDBY ? MODE_DEEP_STANDBY : MODE_ACTIVE;
}

/* Returns whether it failed. */
static bool FlashEfuseReadRow(uint32_t *contents, uint32_t row) {
  REG(FLASH_CFG) &= ~FLASH_CFG_DIS_EFUSECLK;
  REG(FLASH_EFUSEERROR) = 0;
  REG(FLASH_EFUSEADDR) = 0;
  REG(FLASH_EFUSE) = PUT(FLASH_EFUSE_INSTRUCTION, FLASH_EFUSE_INSTRUCTION_DUMPWORD) |
                     PUT(FLASH_EFUSE_DUMPWORD, row);
  while (!(REG(FLASH_EFUSEERROR) & FLASH_EFUSEERROR_DONE)) {}
  bool failed = REG(FLASH_EFUSEERROR) & FLASH_EFUSEERROR_CODE;
  *contents = failed ? 0 : REG(FLASH_DATALOWER);
  REG(FLASH_CFG) |= FLASH_CFG_DIS_EFUSECLK;
  return failed;
}

ABSENT(FlashProgramNowait)

Entry FLASH_TABLE[] = {
    [0] = FlashPowerModeSet,
    [1] = FlashPowerModeGet,
    [2] = FlashProtectionSet,
    [3] = FlashProtectionGet,
    [4] = FlashProtectionSave,
    [5] = FlashSectorErase,
    [6] = FlashProgram,
    [7] = FlashProgramNowait,
    [8] = FlashEfuseReadRow,
    [9] = FlashDisableSectorsForWrite,
};
