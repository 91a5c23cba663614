#pragma once

#include "rom.h"

enum {
  DOMAIN_RF_CORE = 0x1,
  DOMAIN_SERIAL = 0x2,
  DOMAIN_PERIPH = 0x4,
  DOMAIN_VIMS = 0x10,
  DOMAIN_CPU = 0x20,
  DOMAIN_MCU = 0x100,
};
enum { DOMAINS_ON = 1, DOMAINS_OFF = 2 };

/* A peripheral's number holds its group of clock gates and its bit in that group's registers. */
enum { PERIPHERAL_GROUP = 0xf00, PERIPHERAL_BIT = 0xf };
enum { PERIPHERAL_SSI0 = 0x100, PERIPHERAL_UART0 = 0x200, PERIPHERAL_GPIO = 0x500 };

void PRCMPowerDomainOn(uint32_t domains);
uint32_t PRCMPowerDomainStatus(uint32_t domains);
void PRCMPeripheralRunEnable(uint32_t peripheral);
void PRCMPeripheralSleepEnable(uint32_t peripheral);
void HapiResetPeripheral(uint32_t peripheral);
