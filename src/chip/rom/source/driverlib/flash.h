#pragma once

#include "rom.h"

enum { FLASH_OK = 0, FLASH_BAD_ARGUMENT = 3, FLASH_FAILED = 4 };
enum { SECTOR_SIZE = 4096 };
enum { SECTOR_UNPROTECTED, SECTOR_PROTECTED };

/* What a CCFG byte holds when its feature is on. */
enum { CCFG_ENABLED = 0xc5 };

static inline uint32_t flash_size(void) { return GET(REG(FLASH_FLASH_SIZE), FLASH_FLASH_SIZE_SECTORS) * SECTOR_SIZE; }

static inline bool is_in_flash(uint32_t address, uint32_t count) {
  uint32_t size = flash_size();
  return address <= size && count <= size - address;
}

/* Where a CCFG register is stored: the CCFG block mirrors the last sector. */
static inline uint32_t ccfg_in_flash(uint32_t address) { return flash_size() - SECTOR_SIZE + OFFSET_IN_BLOCK(address); }

uint32_t FlashSectorErase(uint32_t address);
uint32_t FlashProgram(const void *source, uint32_t address, uint32_t count);
/* Erases every sector that is not protected. */
uint32_t FlashBankErase(void);

void FlashProtectionSet(uint32_t address, uint32_t protection);
uint32_t FlashProtectionGet(uint32_t address);
uint32_t FlashProtectionSave(uint32_t address);
void FlashDisableSectorsForWrite(void);
