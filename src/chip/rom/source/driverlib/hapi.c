/* The "hard API": the table at a fixed address, and its entries that drive hardware. */
#include "hapi.h"

#include "analog.h"
#include "flash.h"
#include "prcm.h"

static uint32_t HapiGetFlashSize(void) { return flash_size(); }

uint32_t HapiGetChipId(void) { return REG(AON_WUC_JTAGUSERCODE); }

_Noreturn void HapiResetDevice(void) {
  mask_interrupts();
  REG(AON_SYSCTL_RESETCTL) |= AON_SYSCTL_RESETCTL_SYSRESET;
  for (;;) {}
}

static void HapiResetDomain(uint32_t domain) {
  if (domain == DOMAIN_RF_CORE) REG(PRCM_SWRESET) = PRCM_SWRESET_RFC;
  if (domain != DOMAIN_MCU) return;
  mask_interrupts();
  REG(PRCM_SWRESET) = PRCM_SWRESET_MCU;
  for (;;) {}
}

/* The callers of this entry and the four below hold AUX semaphore 0. */
static void HapiHFSourceSafeSwitch(void) {
  const uint32_t pending = AUX_DDI0_OSC_STAT0_PENDINGSCLKHFSWITCHING, allow = AUX_DDI0_OSC_CTL0_ALLOW_SCLK_HF_SWITCHING;
  while (!ddi_read_unguarded(AUX_DDI0_OSC_STAT0, pending)) {}
  ddi_modify_unguarded(AUX_DDI0_OSC_CTL0, allow, allow);
  while (ddi_read_unguarded(AUX_DDI0_OSC_STAT0, pending)) {}
  ddi_modify_unguarded(AUX_DDI0_OSC_CTL0, allow, 0);
}

/* A switch for each source: some share a register with other settings, and the eight pins have one to themselves. */
typedef struct {
  uint32_t shared_register, shared_field, pin_register;
} Multiplexer;

enum { NO_SIGNAL = 0, FIRST_INTERNAL_SIGNAL = 1, FIRST_PIN_SIGNAL = 9, NO_PINS = 0 };

/* All switches open before one closes, so that two sources are never shorted. */
static void connect(Multiplexer mux, uint8_t signal) {
  adi_modify(mux.shared_register, mux.shared_field, 0);
  if (mux.pin_register != NO_PINS) REG8(mux.pin_register) = 0;
  if (signal == NO_SIGNAL) return;
  if (signal < FIRST_PIN_SIGNAL) {
    adi_modify(mux.shared_register, mux.shared_field, PUT(mux.shared_field, 1u << (signal - FIRST_INTERNAL_SIGNAL)));
  } else if (mux.pin_register != NO_PINS) {
    REG8(mux.pin_register) = 1u << (signal - FIRST_PIN_SIGNAL);
  }
}

static void HapiSelectCompAInput(uint8_t signal) {
  connect((Multiplexer){AUX_ADI4_MUX0, AUX_ADI4_MUX0_COMPA_IN, AUX_ADI4_MUX1}, signal);
}

static void HapiSelectCompARef(uint8_t signal) {
  connect((Multiplexer){AUX_ADI4_MUX0, AUX_ADI4_MUX0_COMPA_REF, AUX_ADI4_MUX4}, signal);
}

static void HapiSelectADCCompBInput(uint8_t signal) {
  connect((Multiplexer){AUX_ADI4_MUX2, AUX_ADI4_MUX2_ADCCOMPB_IN, AUX_ADI4_MUX3}, signal);
}

static void HapiSelectCompBRef(uint8_t signal) {
  connect((Multiplexer){AUX_ADI4_MUX2, AUX_ADI4_MUX2_COMPB_REF, NO_PINS}, signal);
}

__attribute__((section(".hapi"))) Entry HAPI_TABLE[] = {
    [0] = HapiCrc32,
    [1] = HapiGetFlashSize,
    [2] = HapiGetChipId,
    [3] = FlashSectorErase,
    [4] = FlashBankErase,
    [5] = FlashProgram,
    [6] = HapiResetDevice,
    [7] = HapiFletcher32,
    [8] = HapiMinValue,
    [9] = HapiMaxValue,
    [10] = HapiMeanValue,
    [11] = HapiStandDeviationValue,
    [12] = HapiResetPeripheral,
    [13] = HapiResetDomain,
    [14] = HapiHFSourceSafeSwitch,
    [15] = HapiSelectCompAInput,
    [16] = HapiSelectCompARef,
    [17] = HapiSelectADCCompBInput,
    [18] = HapiSelectCompBRef,
    [19] = memset,
    [20] = memcpy,
    [21] = memcmp,
    [22] = memmove,
};
