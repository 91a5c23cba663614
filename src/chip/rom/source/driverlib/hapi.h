#pragma once

#include "rom.h"

/* Both checksums take each item in `repeats` + 1 times. */
uint32_t HapiCrc32(const volatile uint8_t *bytes, uint32_t count, uint32_t repeats);
uint32_t HapiFletcher32(const volatile uint16_t *halfwords, uint16_t count, uint16_t repeats);

uint32_t HapiMinValue(const uint32_t *values, uint32_t count);
uint32_t HapiMaxValue(const uint32_t *values, uint32_t count);
uint32_t HapiMeanValue(const uint32_t *values, uint32_t count);
uint32_t HapiStandDeviationValue(const uint32_t *values, uint32_t count);

uint32_t HapiGetChipId(void);
_Noreturn void HapiResetDevice(void);
