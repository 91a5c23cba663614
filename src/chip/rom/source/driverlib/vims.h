#pragma once

#include "rom.h"

/* Besides the values of CTL.MODE. */
enum { VIMS_CHANGING = 4 };

void VIMSModeSet(uint32_t base, uint32_t mode);
uint32_t VIMSModeGet(uint32_t base);
