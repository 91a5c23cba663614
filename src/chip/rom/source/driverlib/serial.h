/* The UART and SSI entries that the bootloader shares with firmware. */
#pragma once

#include "rom.h"

void UARTConfigSetExpClk(uint32_t base, uint32_t clock_hz, uint32_t baud, uint32_t format);
void UARTDisable(uint32_t base);
void UARTCharPut(uint32_t base, uint8_t byte);

enum { SSI_MASTER, SSI_SLAVE, SSI_SILENT_SLAVE };
/* A protocol is these two bits, and CR0.FRF in place. */
enum { SSI_POLARITY = 1, SSI_PHASE = 2 };

void SSIConfigSetExpClk(uint32_t base, uint32_t clock_hz, uint32_t protocol, uint32_t role, uint32_t bit_rate,
                        uint32_t width);
int32_t SSIDataPutNonBlocking(uint32_t base, uint32_t frame);
