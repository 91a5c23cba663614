/* Erasing, programming and protecting flash, through the controller's state machine. */
#include "flash.h"

enum { FSM_LOCKED = 2 };

/* Where the state machine sees flash address 0. */
enum { FSM_FLASH_BASE = 0x1f800000 };

#define FSM_ERRORS                                                                              \
  (FLASH_FMSTAT_ILA | FLASH_FMSTAT_PGV | FLASH_FMSTAT_PCV | FLASH_FMSTAT_EV | FLASH_FMSTAT_CV | \
   FLASH_FMSTAT_INVDAT | FLASH_FMSTAT_CSTAT | FLASH_FMSTAT_VOLSTAT | FLASH_FMSTAT_SLOCK)

/* BL_CONFIG to CCFG_TAP_DAP_1 as the chip is delivered: the bootloader, erasing and all debug access are enabled. */
static const uint32_t DELIVERED_CCFG[] = {0xc5ffffff, 0xffffffff, 0xffffffc5, 0xffc5c5c5, 0xffc5c5c5};

static void write_fsm(uint32_t address, uint32_t value) {
  REG(FLASH_FSM_WR_ENA) = FLASH_FSM_WR_ENA_WR_ENA_ENABLE;
  REG(address) = value;
  REG(FLASH_FSM_WR_ENA) = FSM_LOCKED;
}

static uint32_t execute(uint32_t command) {
  write_fsm(FLASH_FSM_CMD, command);
  write_fsm(FLASH_FSM_EXECUTE, FLASH_FSM_EXECUTE_FSMEXECUTE_START);
  while (REG(FLASH_STAT) & FLASH_STAT_BUSY) {}
  return REG(FLASH_FMSTAT) & FSM_ERRORS ? FLASH_FAILED : FLASH_OK;
}

static void enable_sectors(uint32_t sectors) {
  REG(FLASH_FBPROT) = FLASH_FBPROT_PROTL1DIS;
  REG(FLASH_FBSE) = sectors;
  REG(FLASH_FBPROT) = 0;
}

void FlashDisableSectorsForWrite(void) {
  enable_sectors(0);
  write_fsm(FLASH_FSM_SECTOR1, ~0u);
  write_fsm(FLASH_FSM_SECTOR2, ~0u);
}

static void begin_writing(void) {
  REG(FLASH_CFG) |= FLASH_CFG_DIS_STANDBY;
  REG(FLASH_FMAC) = 0;
  enable_sectors(FLASH_FBSE_BSE);
  execute(FLASH_FSM_CMD_FSMCMD_CLEAR_STATUS);
}

static void end_writing(void) {
  FlashDisableSectorsForWrite();
  REG(FLASH_CFG) &= ~FLASH_CFG_DIS_STANDBY;
}

static uint32_t sector_bit(uint32_t address) { return 1u << address / SECTOR_SIZE; }

/* The bank programs `width` bytes at once. Those outside the range are given the value that they have. */
static uint32_t program_bank_word(uint32_t start, uint32_t width, const uint8_t *source, uint32_t address,
                                  uint32_t count) {
  REG(FLASH_FADDR) = FSM_FLASH_BASE + start;
  for (uint32_t at = start; at < start + width; at += 4) {
    union {
      uint32_t word;
      uint8_t bytes[4];
    } data = {REG(at)};
    for (uint32_t i = 0; i < 4; i++) {
      if (at + i - address < count) data.bytes[i] &= source[at + i - address];
    }
    REG(FLASH_FWPWRITE0 + at - start) = data.word;
  }
  return execute(FLASH_FSM_CMD_FSMCMD_PROGRAM);
}

uint32_t FlashProgram(const void *source, uint32_t address, uint32_t count) {
  if (!is_in_flash(address, count)) return FLASH_BAD_ARGUMENT;
  if (count == 0) return FLASH_OK;
  uint32_t width = GET(REG(FLASH_FCFG_BANK), FLASH_FCFG_BANK_MAIN_BANK_WIDTH) / 8;
  uint32_t result = FLASH_OK;
  begin_writing();
  for (uint32_t start = address - address % width; start < address + count && result == FLASH_OK; start += width) {
    result = program_bank_word(start, width, source, address, count);
  }
  end_writing();
  return result;
}

static uint32_t erase(uint32_t command, uint32_t address, uint32_t sectors) {
  begin_writing();
  REG(FLASH_FADDR) = FSM_FLASH_BASE + address;
  write_fsm(FLASH_FSM_SECTOR1, ~sectors);
  uint32_t result = execute(command);
  end_writing();
  uint32_t settings = ccfg_in_flash(CCFG_BL_CONFIG);
  if (result != FLASH_OK || !(sectors & sector_bit(settings))) return result;
  /* A wholly erased CCFG would lock out both the debugger and the bootloader. */
  return FlashProgram(DELIVERED_CCFG, settings, sizeof DELIVERED_CCFG);
}

uint32_t FlashSectorErase(uint32_t address) {
  if (address % SECTOR_SIZE || !is_in_flash(address, SECTOR_SIZE)) return FLASH_BAD_ARGUMENT;
  return erase(FLASH_FSM_CMD_FSMCMD_ERASE_SECTOR, address, sector_bit(address));
}

uint32_t FlashBankErase(void) { return erase(FLASH_FSM_CMD_FSMCMD_ERASE_BANK, 0, ~REG(FLASH_FSM_BSLE0)); }

/* Only a reset lifts protection. */
void FlashProtectionSet(uint32_t address, uint32_t protection) {
  if (protection != SECTOR_PROTECTED || !is_in_flash(address, 1)) return;
  write_fsm(FLASH_FSM_BSLE0, REG(FLASH_FSM_BSLE0) | sector_bit(address));
  write_fsm(FLASH_FSM_BSLP0, REG(FLASH_FSM_BSLP0) | sector_bit(address));
}

uint32_t FlashProtectionGet(uint32_t address) {
  bool locked = is_in_flash(address, 1) && REG(FLASH_FSM_BSLE0) & REG(FLASH_FSM_BSLP0) & sector_bit(address);
  return locked ? SECTOR_PROTECTED : SECTOR_UNPROTECTED;
}

uint32_t FlashProtectionSave(uint32_t address) {
  if (FlashProtectionGet(address) == SECTOR_UNPROTECTED) return FLASH_OK;
  uint32_t writable = ~sector_bit(address);
  return FlashProgram(&writable, ccfg_in_flash(CCFG_CCFG_PROT_31_0), sizeof writable);
}
