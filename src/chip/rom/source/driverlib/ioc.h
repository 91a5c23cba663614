#pragma once

#include "rom.h"

#define PIN_UNUSED UINT32_MAX
#define PIN_OUTPUT PUT(IOC_IOCFG0_PULL_CTL, IOC_IOCFG0_PULL_CTL_DIS)
#define PIN_INPUT (PIN_OUTPUT | IOC_IOCFG0_IE)

enum { PORT_GPIO = 0, PORT_AON_CLK32K = 7, PORT_AUX_IO = 8 };

void IOCPortConfigureSet(uint32_t pin, uint32_t port, uint32_t configuration);
void IOCPinTypeUart(uint32_t base, uint32_t rx, uint32_t tx, uint32_t cts, uint32_t rts);
void IOCPinTypeSsiSlave(uint32_t base, uint32_t rx, uint32_t tx, uint32_t fss, uint32_t clk);
