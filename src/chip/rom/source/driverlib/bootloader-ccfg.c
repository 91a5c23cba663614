/* COMMAND_SET_CCFG (manual 8.2.3.12). */
#include "bootloader.h"
#include "flash.h"

enum { ID_SECTOR_PROT = 0 };

/* Manual table 8-5. */
static const struct {
  uint32_t address, mask;
} FIELDS[] = {
    [1] = {CCFG_IMAGE_VALID_CONF, CCFG_IMAGE_VALID_CONF_IMAGE_VALID},
    [2] = {CCFG_CCFG_TAP_DAP_0, CCFG_CCFG_TAP_DAP_0_TEST_TAP_ENABLE},
    [3] = {CCFG_CCFG_TAP_DAP_0, CCFG_CCFG_TAP_DAP_0_PRCM_TAP_ENABLE},
    [4] = {CCFG_CCFG_TAP_DAP_0, CCFG_CCFG_TAP_DAP_0_CPU_DAP_ENABLE},
    [5] = {CCFG_CCFG_TAP_DAP_1, CCFG_CCFG_TAP_DAP_1_WUC_TAP_ENABLE},
    [6] = {CCFG_CCFG_TAP_DAP_1, CCFG_CCFG_TAP_DAP_1_PBIST1_TAP_ENABLE},
    [7] = {CCFG_CCFG_TAP_DAP_1, CCFG_CCFG_TAP_DAP_1_PBIST2_TAP_ENABLE},
    [8] = {CCFG_ERASE_CONF, CCFG_ERASE_CONF_BANK_ERASE_DIS_N},
    [9] = {CCFG_ERASE_CONF, CCFG_ERASE_CONF_CHIP_ERASE_DIS_N},
    [10] = {CCFG_CCFG_TI_OPTIONS, CCFG_CCFG_TI_OPTIONS_TI_FA_ENABLE},
    [11] = {CCFG_BL_CONFIG, CCFG_BL_CONFIG_BL_ENABLE},
    [12] = {CCFG_BL_CONFIG, CCFG_BL_CONFIG_BL_PIN_NUMBER},
    [13] = {CCFG_BL_CONFIG, CCFG_BL_CONFIG_BL_LEVEL},
    [14] = {CCFG_BL_CONFIG, CCFG_BL_CONFIG_BOOTLOADER_ENABLE},
};

static Status program_field(uint32_t address, uint32_t mask, uint32_t value) {
  uint32_t bits = PUT(mask, value);
  bool needs_erase = bits & ~REG(address);
  uint32_t word = ~mask | bits;
  if (needs_erase || FlashProgram(&word, ccfg_in_flash(address), sizeof word) != FLASH_OK) return STATUS_FLASH_FAIL;
  return STATUS_SUCCESS;
}

/* The CCFG is written first, since the sector may be its own. */
static Status protect_sector(uint32_t sector) {
  if (sector >= flash_size() / SECTOR_SIZE) return STATUS_INVALID_COMMAND;
  Status status = program_field(CCFG_CCFG_PROT_31_0, 1u << sector, 0);
  if (status == STATUS_SUCCESS) FlashProtectionSet(sector * SECTOR_SIZE, SECTOR_PROTECTED);
  return status;
}

Status set_ccfg_field(uint32_t id, uint32_t value) {
  if (id == ID_SECTOR_PROT) return protect_sector(value);
  if (id >= COUNT_OF(FIELDS)) return STATUS_INVALID_COMMAND;
  return program_field(FIELDS[id].address, FIELDS[id].mask, value);
}
