/* The steps of start-up trimming that the CC2640R2 has in ROM. */
#include "analog.h"
#include "ioc.h"
#include "trims.h"
#include "vims.h"

/* Fields that the manual leaves out. */
#define DCDCCTL1_VDDR_TRIM_SLEEP 0x1f
#define ATESTCTL_RCOSCLF_IBIAS_TRIM 0x80
#define ADCDOUBLERNANOAMPCTL_LOOP_FILTER_RESET_VOLTAGE 0x60000

/* The values of MODE_CONF.SCLK_LF_OPTION. */
enum { LF_FROM_XOSC_HF, LF_FROM_PIN, LF_FROM_XOSC_LF, LF_FROM_RCOSC_LF };

/* The RTC's step for a clock of 31.25 kHz. */
enum { SUBSECINC_AT_31250_HZ = 0x8637bd };

static void set_field(uint32_t address, uint32_t field, uint32_t value) {
  ddi_modify(address, field, PUT(field, value));
}

/* The trim's five bits run from -10 to 21. */
static void trim_sleep_voltage(uint32_t mode_conf) {
  enum { LOWEST = -10, HIGHEST = 21 };
  int32_t trim = GET(REG(FCFG1_LDO_TRIM), FCFG1_LDO_TRIM_VDDR_TRIM_SLEEP);
  if (trim > HIGHEST) trim -= HIGHEST - LOWEST + 1;
  int32_t delta = GET_SIGNED(mode_conf, CCFG_MODE_CONF_VDDR_TRIM_SLEEP_DELTA) + 1;
  adi_modify(ADI3_DCDCCTL1, DCDCCTL1_VDDR_TRIM_SLEEP, clamp(trim + delta, LOWEST, HIGHEST));
}

/* The supplies. In MODE_CONF, a 0 asks for the DC/DC converter. */
static void SetupAfterColdResetWakeupFromShutDownCfg1(uint32_t mode_conf) {
  trim_sleep_voltage(mode_conf);
  bool has_dcdc = !(REG(AON_SYSCTL_PWRCTL) & AON_SYSCTL_PWRCTL_EXT_REG_MODE);
  if (has_dcdc) REG(AON_BATMON_FLASHPUMPP0) &= ~AON_BATMON_FLASHPUMPP0_LOWLIM;
  set_bits(AON_SYSCTL_PWRCTL, AON_SYSCTL_PWRCTL_DCDC_EN, has_dcdc && !(mode_conf & CCFG_MODE_CONF_DCDC_RECHARGE));
  set_bits(AON_SYSCTL_PWRCTL, AON_SYSCTL_PWRCTL_DCDC_ACTIVE, has_dcdc && !(mode_conf & CCFG_MODE_CONF_DCDC_ACTIVE));
}

static void trim_hf_crystal(uint32_t revision, uint32_t mode_conf) {
  ddi_write(AUX_DDI0_OSC_RADCEXTCFG, SetupGetTrimForRadcExtCfg(revision));
  ddi_write(AUX_DDI0_OSC_AMPCOMPCTL, SetupGetTrimForAmpcompCtrl(revision));
  ddi_write(AUX_DDI0_OSC_AMPCOMPTH1, SetupGetTrimForAmpcompTh1());
  ddi_write(AUX_DDI0_OSC_AMPCOMPTH2, SetupGetTrimForAmpcompTh2());
  ddi_write(AUX_DDI0_OSC_ANABYPASSVAL1, SetupGetTrimForAnabypassValue1(mode_conf));
  ddi_write(AUX_DDI0_OSC_ANABYPASSVAL2, SetupGetTrimForXoscHfIbiastherm());
  ddi_write(AUX_DDI0_OSC_XOSCHFCTL, SetupGetTrimForXoscHfCtl(revision));
}

static void trim_doubler(uint32_t revision) {
  const uint32_t control = AUX_DDI0_OSC_ADCDOUBLERNANOAMPCTL;
  set_field(control, AUX_DDI0_OSC_ADCDOUBLERNANOAMPCTL_ADC_SH_MODE_EN, SetupGetTrimForAdcShModeEn(revision));
  set_field(control, AUX_DDI0_OSC_ADCDOUBLERNANOAMPCTL_ADC_SH_VBUF_EN, SetupGetTrimForAdcShVbufEn(revision));
  set_field(control, ADCDOUBLERNANOAMPCTL_LOOP_FILTER_RESET_VOLTAGE,
            SetupGetTrimForDblrLoopFilterResetVoltage(revision));
}

static void trim_lf_oscillators(uint32_t revision) {
  set_field(AUX_DDI0_OSC_ATESTCTL, ATESTCTL_RCOSCLF_IBIAS_TRIM, SetupGetTrimForRcOscLfIBiasTrim(revision));
  set_field(AUX_DDI0_OSC_LFOSCCTL, AUX_DDI0_OSC_LFOSCCTL_RCOSCLF_RTUNE_TRIM | AUX_DDI0_OSC_LFOSCCTL_RCOSCLF_CTUNE_TRIM,
            SetupGetTrimForRcOscLfRtuneCtuneTrim());
  set_field(AUX_DDI0_OSC_LFOSCCTL,
            AUX_DDI0_OSC_LFOSCCTL_XOSCLF_REGULATOR_TRIM | AUX_DDI0_OSC_LFOSCCTL_XOSCLF_CMIRRWR_RATIO,
            SetupGetTrimForXoscLfRegulatorAndCmirrwrRatio(revision));
}

/* The oscillators' trims. */
static void SetupAfterColdResetWakeupFromShutDownCfg2(uint32_t revision, uint32_t mode_conf) {
  trim_hf_crystal(revision, mode_conf);
  trim_doubler(revision);
  trim_lf_oscillators(revision);
  set_field(AUX_DDI0_OSC_CTL0, AUX_DDI0_OSC_CTL0_FORCE_KICKSTART_EN, true);
}

/* The RTC takes a new step only from the AUX domain. */
static void SetupSetAonRtcSubSecInc(uint32_t step) {
  REG(AUX_WUC_RTCSUBSECINC0) = PUT(AUX_WUC_RTCSUBSECINC0_INC15_0, step);
  REG(AUX_WUC_RTCSUBSECINC1) = PUT(AUX_WUC_RTCSUBSECINC1_INC23_16, step >> 16);
  REG(AUX_WUC_RTCSUBSECINCCTL) = AUX_WUC_RTCSUBSECINCCTL_UPD_REQ;
  while (!(REG(AUX_WUC_RTCSUBSECINCCTL) & AUX_WUC_RTCSUBSECINCCTL_UPD_ACK)) {}
  REG(AUX_WUC_RTCSUBSECINCCTL) = 0;
}

/* A part without the high-precision oscillator falls back on a 24 MHz crystal. Its bias is left untrimmed. */
static void describe_hf_crystal(uint32_t kind) {
  bool hposc = kind == CCFG_MODE_CONF_XOSC_FREQ_HPOSC && !(REG(FCFG1_OSC_CONF) & FCFG1_OSC_CONF_HPOSC_OPTION);
  if (hposc) set_field(AUX_DDI0_OSC_CTL0, AUX_DDI0_OSC_CTL0_HPOSC_MODE_EN, true);
  else if (kind != CCFG_MODE_CONF_XOSC_FREQ_48M) set_field(AUX_DDI0_OSC_CTL0, AUX_DDI0_OSC_CTL0_XTAL_IS_24M, true);

  bool tcxo = !(REG(CCFG_SIZE_AND_DIS_FLAGS) & CCFG_SIZE_AND_DIS_FLAGS_DIS_TCXO);
  if (tcxo) set_field(AUX_DDI0_OSC_XOSCHFCTL, AUX_DDI0_OSC_XOSCHFCTL_BYPASS, true);
  set_field(AUX_DDI0_OSC_CTL1, AUX_DDI0_OSC_CTL1_XOSC_HF_FAST_START, SetupGetTrimForXoscHfFastStart());
}

/* The LF crystal's input may be bypassed only while the LF clock derives from the HF clock. */
static void take_lf_clock_from_pin(void) {
  uint32_t external = REG(CCFG_EXT_LF_CLK);
  uint32_t interim = OSCClockSourceGet(CLOCK_HF);
  OSCClockSourceSet(CLOCK_LF, interim);
  while (OSCClockSourceGet(CLOCK_LF) != interim) {}
  SetupSetAonRtcSubSecInc(GET(external, CCFG_EXT_LF_CLK_RTC_INCREMENT));
  IOCPortConfigureSet(GET(external, CCFG_EXT_LF_CLK_DIO), PORT_AON_CLK32K, PIN_INPUT | IOC_IOCFG0_HYST_EN);
  set_field(AUX_DDI0_OSC_CTL0, AUX_DDI0_OSC_CTL0_XOSC_LF_DIG_BYPASS, true);
}

static void choose_lf_clock(uint32_t option) {
  static const uint8_t OSCILLATORS[] = {
      [LF_FROM_XOSC_HF] = XOSC_HF, [LF_FROM_PIN] = XOSC_LF, [LF_FROM_XOSC_LF] = XOSC_LF, [LF_FROM_RCOSC_LF] = RCOSC_LF};
  set_field(AUX_DDI0_OSC_CTL0, AUX_DDI0_OSC_CTL0_CLK_LOSS_EN, false);
  if (option == LF_FROM_PIN) take_lf_clock_from_pin();
  OSCClockSourceSet(CLOCK_LF, OSCILLATORS[option]);
  if (option == LF_FROM_XOSC_HF) SetupSetAonRtcSubSecInc(SUBSECINC_AT_31250_HZ);
}

/* The clock sources, and the ADC's reference. */
static void SetupAfterColdResetWakeupFromShutDownCfg3(uint32_t mode_conf) {
  describe_hf_crystal(GET(mode_conf, CCFG_MODE_CONF_XOSC_FREQ));
  choose_lf_clock(GET(mode_conf, CCFG_MODE_CONF_SCLK_LF_OPTION));
  REG8(AUX_ADI4_ADCREF1) = MOVE(REG(FCFG1_SOC_ADC_REF_TRIM_AND_OFFSET_EXT),
                                FCFG1_SOC_ADC_REF_TRIM_AND_OFFSET_EXT_SOC_ADC_REF_VOLTAGE_TRIM_TEMP1,
                                AUX_ADI4_ADCREF1_VTRIM);
  sync_with_aon();
}

/* The cache becomes RAM only by way of being off (manual 7.1.1). */
static void SetupSetCacheModeAccordingToCcfgSetting(void) {
  bool gpram = !(REG(CCFG_SIZE_AND_DIS_FLAGS) & CCFG_SIZE_AND_DIS_FLAGS_DIS_GPRAM);
  while (VIMSModeGet(VIMS_BASE) == VIMS_CHANGING) {}
  REG(VIMS_CTL) |= VIMS_CTL_DYN_CG_EN | VIMS_CTL_PREF_EN;
  if (gpram && VIMSModeGet(VIMS_BASE) != VIMS_CTL_MODE_GPRAM) {
    VIMSModeSet(VIMS_BASE, VIMS_CTL_MODE_OFF);
    while (VIMSModeGet(VIMS_BASE) != VIMS_CTL_MODE_OFF) {}
  }
  VIMSModeSet(VIMS_BASE, gpram ? VIMS_CTL_MODE_GPRAM : VIMS_CTL_MODE_CACHE);
}

Entry SETUP_ROM_TABLE[] = {
    [0] = SetupAfterColdResetWakeupFromShutDownCfg1,
    [1] = SetupAfterColdResetWakeupFromShutDownCfg2,
    [2] = SetupAfterColdResetWakeupFromShutDownCfg3,
    [3] = SetupGetTrimForAdcShModeEn,
    [4] = SetupGetTrimForAdcShVbufEn,
    [5] = SetupGetTrimForAmpcompCtrl,
    [6] = SetupGetTrimForAmpcompTh1,
    [7] = SetupGetTrimForAmpcompTh2,
    [8] = SetupGetTrimForAnabypassValue1,
    [9] = SetupGetTrimForDblrLoopFilterResetVoltage,
    [10] = SetupGetTrimForRadcExtCfg,
    [11] = SetupGetTrimForRcOscLfIBiasTrim,
    [12] = SetupGetTrimForRcOscLfRtuneCtuneTrim,
    [13] = SetupGetTrimForXoscHfCtl,
    [14] = SetupGetTrimForXoscHfFastStart,
    [15] = SetupGetTrimForXoscHfIbiastherm,
    [16] = SetupGetTrimForXoscLfRegulatorAndCmirrwrRatio,
    [17] = SetupSetAonRtcSubSecInc,
    [18] = SetupSetCacheModeAccordingToCcfgSetting,
};
