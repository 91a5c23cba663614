/* The bootloader's two interfaces (manual 8.2.2). */
#include "bootloader.h"
#include "interrupt.h"
#include "ioc.h"
#include "prcm.h"
#include "serial.h"

enum { CLOCK_HZ = 48000000, SSI_MAX_BIT_RATE = CLOCK_HZ / 12, SSI_FIFO_DEPTH = 8 };

/* The emulated UART carries whole bytes at any rate, so there are no edges to time and this rate serves every host. */
enum { BAUD = 500000 };
enum { SYNC_BYTE = 0x55, SYNC_BYTES = 2 };

typedef struct {
  uint8_t uart_rx, uart_tx, ssi_clk, ssi_fss, ssi_rx, ssi_tx;
} Pins;

/* Manual table 8-2, by FCFG1's code for the package. */
static Pins pins_of_package(void) {
  enum { QFN_4X4 = 0, QFN_5X5 = 1, WCSP = 4 };
  uint32_t package = GET(REG(FCFG1_USER_ID), FCFG1_USER_ID_PKG);
  if (package == QFN_4X4) return (Pins){1, 2, 8, 7, 9, 0};
  if (package == QFN_5X5 || package == WCSP) return (Pins){1, 0, 10, 9, 11, 12};
  return (Pins){2, 3, 10, 11, 9, 8};
}

static void power_up(void) {
  static const uint16_t PERIPHERALS[] = {PERIPHERAL_UART0, PERIPHERAL_SSI0, PERIPHERAL_GPIO};
  PRCMPowerDomainOn(DOMAIN_SERIAL | DOMAIN_PERIPH);
  while (PRCMPowerDomainStatus(DOMAIN_SERIAL | DOMAIN_PERIPH) != DOMAINS_ON) {}
  for (size_t i = 0; i < COUNT_OF(PERIPHERALS); i++) {
    PRCMPeripheralRunEnable(PERIPHERALS[i]);
    PRCMPeripheralSleepEnable(PERIPHERALS[i]);
  }
  REG(PRCM_CLKLOADCTL) = PRCM_CLKLOADCTL_LOAD;
  while (!(REG(PRCM_CLKLOADCTL) & PRCM_CLKLOADCTL_LOAD_DONE)) {}
}

static void listen_on_uart(const Pins *pins) {
  UARTConfigSetExpClk(UART0_BASE, CLOCK_HZ, BAUD, PUT(UART0_LCRH_WLEN, UART0_LCRH_WLEN_8) | UART0_LCRH_FEN);
  REG(UART0_IMSC) = UART0_IMSC_RXIM | UART0_IMSC_RTIM;
  IOCPinTypeUart(UART0_BASE, pins->uart_rx, PIN_UNUSED, PIN_UNUSED, PIN_UNUSED);
  REG(UART0_CTL) = UART0_CTL_UARTEN | UART0_CTL_TXE | UART0_CTL_RXE;
  IntEnable(UART0_INTERRUPT);
}

static void listen_on_ssi(const Pins *pins) {
  SSIConfigSetExpClk(SSI0_BASE, CLOCK_HZ, SSI_POLARITY | SSI_PHASE, SSI_SLAVE, SSI_MAX_BIT_RATE, 8);
  REG(SSI0_IMSC) = SSI0_IMSC_RXIM | SSI0_IMSC_RTIM;
  IOCPinTypeSsiSlave(SSI0_BASE, pins->ssi_rx, PIN_UNUSED, pins->ssi_fss, pins->ssi_clk);
  REG(SSI0_CR1) |= SSI0_CR1_SSE;
  IntEnable(SSI0_INTERRUPT);
}

static bool has_byte(Link link) {
  return link == LINK_UART ? !(REG(UART0_FR) & UART0_FR_RXFE) : REG(SSI0_SR) & SSI0_SR_RNE;
}

/* Forgets the interrupt that earlier bytes raised. A byte that arrives after this check ends the next sleep. */
static bool may_sleep_on(Link link) {
  if (link == LINK_UART) REG(UART0_ICR) = UART0_ICR_RXIC | UART0_ICR_RTIC;
  else REG(SSI0_ICR) = SSI0_ICR_RTIC;
  IntPendClear(link == LINK_UART ? UART0_INTERRUPT : SSI0_INTERRUPT);
  return !has_byte(link);
}

uint8_t link_receive(Link link) {
  while (!has_byte(link)) {
    if (may_sleep_on(link)) wait_for_interrupt();
  }
  return REG(link == LINK_UART ? UART0_DR : SSI0_DR);
}

/* Each byte that the SSI master fetches brings in a zero. */
void link_send(Link link, uint8_t byte) {
  if (link == LINK_UART) {
    UARTCharPut(UART0_BASE, byte);
    return;
  }
  while (!SSIDataPutNonBlocking(SSI0_BASE, byte)) {
    if (has_byte(link)) link_receive(link);
  }
}

/* An SSI slave with nothing to send repeats an old entry of its FIFO (manual 20.4.2.1), so they must all be zero. */
void link_hand_over(Link link) {
  for (int i = 0; link == LINK_SSI && i < SSI_FIFO_DEPTH; i++) link_send(link, 0);
}

void link_flush(Link link) {
  while (link == LINK_UART ? REG(UART0_FR) & UART0_FR_BUSY : REG(SSI0_SR) & SSI0_SR_BSY) {}
}

static Link first_to_speak(void) {
  for (uint32_t syncs = 0; syncs < SYNC_BYTES;) {
    if (has_byte(LINK_SSI)) return LINK_SSI;
    if (has_byte(LINK_UART)) syncs = link_receive(LINK_UART) == SYNC_BYTE ? syncs + 1 : 0;
    else if (may_sleep_on(LINK_UART) && may_sleep_on(LINK_SSI)) wait_for_interrupt();
  }
  return LINK_UART;
}

/* No pin is driven until the host has chosen an interface. */
Link link_open(void) {
  Pins pins = pins_of_package();
  power_up();
  listen_on_uart(&pins);
  listen_on_ssi(&pins);
  Link link = first_to_speak();
  if (link == LINK_SSI) {
    IOCPinTypeSsiSlave(SSI0_BASE, PIN_UNUSED, pins.ssi_tx, PIN_UNUSED, PIN_UNUSED);
    IntDisable(UART0_INTERRUPT);
    UARTDisable(UART0_BASE);
  } else {
    IOCPinTypeUart(UART0_BASE, PIN_UNUSED, pins.uart_tx, PIN_UNUSED, PIN_UNUSED);
    IntDisable(SSI0_INTERRUPT);
    REG(SSI0_CR1) &= ~SSI0_CR1_SSE;
    link_send(link, 0);
    link_send(link, ACK);
  }
  return link;
}
