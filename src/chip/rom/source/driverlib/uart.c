#include "serial.h"

#define FORMAT_FIELDS (UART0_LCRH_SPS | UART0_LCRH_WLEN | UART0_LCRH_STP2 | UART0_LCRH_EPS | UART0_LCRH_PEN)

/* A bit lasts 16 times the divisor, which is given in 64ths (manual 19.4.2). */
enum { DIVISOR_FRACTIONS = 64, FRACTIONS_PER_CLOCK = DIVISOR_FRACTIONS / 16 };
enum { NOTHING_RECEIVED = -1 };

static bool flag(uint32_t base, uint32_t mask) { return REG_AT(base, UART0_FR) & mask; }

static void UARTFIFOLevelGet(uint32_t base, uint32_t *tx_level, uint32_t *rx_level) {
  uint32_t levels = REG_AT(base, UART0_IFLS);
  *tx_level = levels & UART0_IFLS_TXSEL;
  *rx_level = levels & UART0_IFLS_RXSEL;
}

void UARTDisable(uint32_t base) {
  while (flag(base, UART0_FR_BUSY)) {}
  REG_AT(base, UART0_LCRH) &= ~UART0_LCRH_FEN;
  REG_AT(base, UART0_CTL) &= ~(UART0_CTL_UARTEN | UART0_CTL_TXE | UART0_CTL_RXE);
}

/* Leaves the UART disabled. */
void UARTConfigSetExpClk(uint32_t base, uint32_t clock_hz, uint32_t baud, uint32_t format) {
  uint32_t divisor = (FRACTIONS_PER_CLOCK * clock_hz + baud / 2) / baud;
  UARTDisable(base);
  REG_AT(base, UART0_IBRD) = divisor / DIVISOR_FRACTIONS;
  REG_AT(base, UART0_FBRD) = divisor % DIVISOR_FRACTIONS;
  REG_AT(base, UART0_LCRH) = format;
}

static void UARTConfigGetExpClk(uint32_t base, uint32_t clock_hz, uint32_t *baud, uint32_t *format) {
  uint32_t divisor = REG_AT(base, UART0_IBRD) * DIVISOR_FRACTIONS + REG_AT(base, UART0_FBRD);
  *baud = FRACTIONS_PER_CLOCK * clock_hz / divisor;
  *format = REG_AT(base, UART0_LCRH) & FORMAT_FIELDS;
}

static int32_t UARTCharGetNonBlocking(uint32_t base) {
  return flag(base, UART0_FR_RXFE) ? NOTHING_RECEIVED : (int32_t)REG_AT(base, UART0_DR);
}

static int32_t UARTCharGet(uint32_t base) {
  while (flag(base, UART0_FR_RXFE)) {}
  return REG_AT(base, UART0_DR);
}

static bool UARTCharPutNonBlocking(uint32_t base, uint8_t byte) {
  if (flag(base, UART0_FR_TXFF)) return false;
  REG_AT(base, UART0_DR) = byte;
  return true;
}

void UARTCharPut(uint32_t base, uint8_t byte) {
  while (flag(base, UART0_FR_TXFF)) {}
  REG_AT(base, UART0_DR) = byte;
}

Entry UART_TABLE[] = {
    [0] = UARTFIFOLevelGet,
    [1] = UARTConfigSetExpClk,
    [2] = UARTConfigGetExpClk,
    [3] = UARTDisable,
    [4] = UARTCharGetNonBlocking,
    [5] = UARTCharGet,
    [6] = UARTCharPutNonBlocking,
    [7] = UARTCharPut,
};
