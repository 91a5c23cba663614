/* Settings arrive already shifted to their place in IOCFGn. */
#include "ioc.h"

#define PIN_OPEN_DRAIN                                                \
  (IOC_IOCFG0_IE | PUT(IOC_IOCFG0_IOMODE, IOC_IOCFG0_IOMODE_OPENDR) | \
   PUT(IOC_IOCFG0_PULL_CTL, IOC_IOCFG0_PULL_CTL_UP))

static uint32_t iocfg(uint32_t pin) { return IOC_IOCFG0 + 4 * pin; }

void IOCPortConfigureSet(uint32_t pin, uint32_t port, uint32_t configuration) {
  REG(iocfg(pin)) = configuration | port;
}

static uint32_t IOCPortConfigureGet(uint32_t pin) { return REG(iocfg(pin)); }

static void IOCIOShutdownSet(uint32_t pin, uint32_t wake_up) { modify(iocfg(pin), IOC_IOCFG0_WU_CFG, wake_up); }

static void IOCIOModeSet(uint32_t pin, uint32_t mode) { modify(iocfg(pin), IOC_IOCFG0_IOMODE, mode); }

static void IOCIOIntSet(uint32_t pin, uint32_t enabled, uint32_t edges) {
  modify(iocfg(pin), IOC_IOCFG0_EDGE_IRQ_EN | IOC_IOCFG0_EDGE_DET, PUT(IOC_IOCFG0_EDGE_IRQ_EN, !!enabled) | edges);
}

static void IOCIOPortPullSet(uint32_t pin, uint32_t pull) { modify(iocfg(pin), IOC_IOCFG0_PULL_CTL, pull); }

static void IOCIOHystSet(uint32_t pin, uint32_t hysteresis) { modify(iocfg(pin), IOC_IOCFG0_HYST_EN, hysteresis); }

static void IOCIOInputSet(uint32_t pin, uint32_t input) { modify(iocfg(pin), IOC_IOCFG0_IE, input); }

static void IOCIOSlewCtrlSet(uint32_t pin, uint32_t slew) { modify(iocfg(pin), IOC_IOCFG0_SLEW_RED, slew); }

static void IOCIODrvStrengthSet(uint32_t pin, uint32_t current, uint32_t strength) {
  modify(iocfg(pin), IOC_IOCFG0_IOCURR | IOC_IOCFG0_IOSTR, current | strength);
}

static void IOCIOPortIdSet(uint32_t pin, uint32_t port) { modify(iocfg(pin), IOC_IOCFG0_PORT_ID, port); }

static void IOCIntEnable(uint32_t pin) { REG(iocfg(pin)) |= IOC_IOCFG0_EDGE_IRQ_EN; }

static void IOCIntDisable(uint32_t pin) { REG(iocfg(pin)) &= ~IOC_IOCFG0_EDGE_IRQ_EN; }

static void route(uint32_t pin, uint32_t port, uint32_t configuration) {
  if (pin != PIN_UNUSED) IOCPortConfigureSet(pin, port, configuration);
}

/* Other pins may be changed by interrupt handlers. */
static void route_to_gpio(uint32_t pin, bool output) {
  if (pin == PIN_UNUSED) return;
  IOCPortConfigureSet(pin, PORT_GPIO, output ? PIN_OUTPUT : PIN_INPUT);
  uint32_t primask = mask_interrupts();
  set_bits(GPIO_DOE31_0, 1u << pin, output);
  restore_interrupts(primask);
}

static void IOCPinTypeGpioInput(uint32_t pin) { route_to_gpio(pin, false); }

static void IOCPinTypeGpioOutput(uint32_t pin) { route_to_gpio(pin, true); }

void IOCPinTypeUart(uint32_t base, uint32_t rx, uint32_t tx, uint32_t cts, uint32_t rts) {
  route(rx, IOC_IOCFG0_PORT_ID_UART0_RX, PIN_INPUT);
  route(tx, IOC_IOCFG0_PORT_ID_UART0_TX, PIN_OUTPUT);
  route(cts, IOC_IOCFG0_PORT_ID_UART0_CTS, PIN_INPUT);
  route(rts, IOC_IOCFG0_PORT_ID_UART0_RTS, PIN_OUTPUT);
}

static void route_ssi(uint32_t base, uint32_t rx, uint32_t tx, uint32_t fss, uint32_t clk, uint32_t clocking) {
  uint32_t instance = base == SSI0_BASE ? 0 : IOC_IOCFG0_PORT_ID_SSI1_RX - IOC_IOCFG0_PORT_ID_SSI0_RX;
  route(rx, IOC_IOCFG0_PORT_ID_SSI0_RX + instance, PIN_INPUT);
  route(tx, IOC_IOCFG0_PORT_ID_SSI0_TX + instance, PIN_OUTPUT);
  route(fss, IOC_IOCFG0_PORT_ID_SSI0_FSS + instance, clocking);
  route(clk, IOC_IOCFG0_PORT_ID_SSI0_CLK + instance, clocking);
}

static void IOCPinTypeSsiMaster(uint32_t base, uint32_t rx, uint32_t tx, uint32_t fss, uint32_t clk) {
  route_ssi(base, rx, tx, fss, clk, PIN_OUTPUT);
}

void IOCPinTypeSsiSlave(uint32_t base, uint32_t rx, uint32_t tx, uint32_t fss, uint32_t clk) {
  route_ssi(base, rx, tx, fss, clk, PIN_INPUT);
}

static void IOCPinTypeI2c(uint32_t base, uint32_t sda, uint32_t scl) {
  route(sda, IOC_IOCFG0_PORT_ID_I2C_MSSDA, PIN_OPEN_DRAIN);
  route(scl, IOC_IOCFG0_PORT_ID_I2C_MSSCL, PIN_OPEN_DRAIN);
}

static void IOCPinTypeAux(uint32_t pin) { route(pin, PORT_AUX_IO, PIN_INPUT); }

ABSENT(IOCIOJTagSet)
ABSENT(IOCPinTypeSpis)

Entry IOC_TABLE[] = {
    [0] = IOCPortConfigureSet,
    [1] = IOCPortConfigureGet,
    [2] = IOCIOShutdownSet,
    [3] = IOCIOJTagSet,
    [4] = IOCIOModeSet,
    [5] = IOCIOIntSet,
    [6] = IOCIOPortPullSet,
    [7] = IOCIOHystSet,
    [8] = IOCIOInputSet,
    [9] = IOCIOSlewCtrlSet,
    [10] = IOCIODrvStrengthSet,
    [11] = IOCIOPortIdSet,
    [12] = IOCIntEnable,
    [13] = IOCIntDisable,
    [14] = IOCPinTypeGpioInput,
    [15] = IOCPinTypeGpioOutput,
    [16] = IOCPinTypeUart,
    [17] = IOCPinTypeSsiMaster,
    [18] = IOCPinTypeSsiSlave,
    [19] = IOCPinTypeI2c,
    [20] = IOCPinTypeSpis,
    [21] = IOCPinTypeAux,
};
