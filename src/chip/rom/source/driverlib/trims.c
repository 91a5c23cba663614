#include "trims.h"

/* The revisions of FCFG1 that brought MISC_OTP_DATA_1, and OSC_CONF with AMPCOMP_REQ_MODE. */
enum { HAS_MISC_OTP_DATA_1 = 0x20, HAS_OSC_CONF = 0x22 };

enum { UNTRIMMED_RADCEXTCFG = 0x403f8000 };

static uint32_t osc_conf(uint32_t revision, uint32_t field, uint32_t untrimmed) {
  return revision < HAS_OSC_CONF ? untrimmed : GET(REG(FCFG1_OSC_CONF), field);
}

static uint32_t misc_otp_data(uint32_t revision) {
  return revision < HAS_MISC_OTP_DATA_1 ? 0 : REG(FCFG1_MISC_OTP_DATA_1);
}

uint32_t SetupGetTrimForAdcShModeEn(uint32_t revision) { return osc_conf(revision, FCFG1_OSC_CONF_ADC_SH_MODE_EN, 1); }

uint32_t SetupGetTrimForAdcShVbufEn(uint32_t revision) { return osc_conf(revision, FCFG1_OSC_CONF_ADC_SH_VBUF_EN, 1); }

uint32_t SetupGetTrimForRcOscLfIBiasTrim(uint32_t revision) {
  return osc_conf(revision, FCFG1_OSC_CONF_ATESTLF_RCOSCLF_IBIAS_TRIM, 0);
}

uint32_t SetupGetTrimForXoscLfRegulatorAndCmirrwrRatio(uint32_t revision) {
  return osc_conf(revision, FCFG1_OSC_CONF_XOSCLF_REGULATOR_TRIM | FCFG1_OSC_CONF_XOSCLF_CMIRRWR_RATIO, 0);
}

uint32_t SetupGetTrimForXoscHfFastStart(void) { return GET(REG(FCFG1_OSC_CONF), FCFG1_OSC_CONF_XOSC_HF_FAST_START); }

uint32_t SetupGetTrimForXoscHfIbiastherm(void) {
  return GET(REG(FCFG1_ANABYPASS_VALUE2), FCFG1_ANABYPASS_VALUE2_XOSC_HF_IBIASTHERM);
}

uint32_t SetupGetTrimForDblrLoopFilterResetVoltage(uint32_t revision) {
  return GET(misc_otp_data(revision), FCFG1_MISC_OTP_DATA_1_DBLR_LOOP_FILTER_RESET_VOLTAGE);
}

uint32_t SetupGetTrimForXoscHfCtl(uint32_t revision) {
  uint32_t trims = misc_otp_data(revision);
  return MOVE(trims, FCFG1_MISC_OTP_DATA_1_PEAK_DET_ITRIM, AUX_DDI0_OSC_XOSCHFCTL_PEAK_DET_ITRIM) |
         MOVE(trims, FCFG1_MISC_OTP_DATA_1_HP_BUF_ITRIM, AUX_DDI0_OSC_XOSCHFCTL_HP_BUF_ITRIM) |
         MOVE(trims, FCFG1_MISC_OTP_DATA_1_LP_BUF_ITRIM, AUX_DDI0_OSC_XOSCHFCTL_LP_BUF_ITRIM);
}

uint32_t SetupGetTrimForRadcExtCfg(uint32_t revision) {
  if (revision < HAS_MISC_OTP_DATA_1) return UNTRIMMED_RADCEXTCFG;
  uint32_t trims = REG(FCFG1_MISC_OTP_DATA_1);
  return MOVE(trims, FCFG1_MISC_OTP_DATA_1_HPM_IBIAS_WAIT_CNT, AUX_DDI0_OSC_RADCEXTCFG_HPM_IBIAS_WAIT_CNT) |
         MOVE(trims, FCFG1_MISC_OTP_DATA_1_LPM_IBIAS_WAIT_CNT, AUX_DDI0_OSC_RADCEXTCFG_LPM_IBIAS_WAIT_CNT) |
         MOVE(trims, FCFG1_MISC_OTP_DATA_1_IDAC_STEP, AUX_DDI0_OSC_RADCEXTCFG_IDAC_STEP);
}

uint32_t SetupGetTrimForRcOscLfRtuneCtuneTrim(void) {
  uint32_t trims = REG(FCFG1_CONFIG_OSC_TOP);
  return MOVE(trims, FCFG1_CONFIG_OSC_TOP_RCOSCLF_RTUNE_TRIM, AUX_DDI0_OSC_LFOSCCTL_RCOSCLF_RTUNE_TRIM) |
         MOVE(trims, FCFG1_CONFIG_OSC_TOP_RCOSCLF_CTUNE_TRIM, AUX_DDI0_OSC_LFOSCCTL_RCOSCLF_CTUNE_TRIM);
}

/* FCFG1 lays out the three amplitude compensation words as their registers do. */
uint32_t SetupGetTrimForAmpcompTh1(void) {
  return REG(FCFG1_AMPCOMP_TH1) & (FCFG1_AMPCOMP_TH1_HPMRAMP3_LTH | FCFG1_AMPCOMP_TH1_HPMRAMP3_HTH |
                                   FCFG1_AMPCOMP_TH1_IBIASCAP_LPTOHP_OL_CNT | FCFG1_AMPCOMP_TH1_HPMRAMP1_TH);
}

uint32_t SetupGetTrimForAmpcompTh2(void) {
  return REG(FCFG1_AMPCOMP_TH2) & (FCFG1_AMPCOMP_TH2_LPMUPDATE_LTH | FCFG1_AMPCOMP_TH2_LPMUPDATE_HTM |
                                   FCFG1_AMPCOMP_TH2_ADC_COMP_AMPTH_LPM | FCFG1_AMPCOMP_TH2_ADC_COMP_AMPTH_HPM);
}

static uint32_t adjusted(uint32_t trims, uint32_t field, int32_t delta) {
  return PUT(field, clamp((int32_t)GET(trims, field) + delta, 0, GET(~0u, field)));
}

uint32_t SetupGetTrimForAmpcompCtrl(uint32_t revision) {
  uint32_t trims = REG(FCFG1_AMPCOMP_CTRL1);
  uint32_t deltas = REG(CCFG_SIZE_AND_DIS_FLAGS) & CCFG_SIZE_AND_DIS_FLAGS_DIS_XOSC_OVR ? 0 : REG(CCFG_MODE_CONF_1);
  uint32_t unchanged = FCFG1_AMPCOMP_CTRL1_LPM_IBIAS_WAIT_CNT_FINAL | FCFG1_AMPCOMP_CTRL1_CAP_STEP |
                       FCFG1_AMPCOMP_CTRL1_IBIASCAP_HPTOLP_OL_CNT |
                       PUT(FCFG1_AMPCOMP_CTRL1_AMPCOMP_REQ_MODE, revision >= HAS_OSC_CONF);
  return (trims & unchanged) |
         adjusted(trims, FCFG1_AMPCOMP_CTRL1_IBIAS_OFFSET, GET_SIGNED(deltas, CCFG_MODE_CONF_1_DELTA_IBIAS_OFFSET)) |
         adjusted(trims, FCFG1_AMPCOMP_CTRL1_IBIAS_INIT, GET_SIGNED(deltas, CCFG_MODE_CONF_1_DELTA_IBIAS_INIT));
}

static int32_t ones_in(uint32_t thermometer) { return thermometer ? 32 - __builtin_clz(thermometer) : 0; }

static uint32_t thermometer_of(uint32_t ones) { return (1u << ones) - 1; }

/* The crystal's load is 4 by 16 capacitors. A row and a column, in thermometer code, say how many are in use. */
uint32_t SetupGetTrimForAnabypassValue1(uint32_t mode_conf) {
  enum { ROWS = 4, COLUMNS = 16 };
  uint32_t trims = REG(FCFG1_CONFIG_OSC_TOP);
  uint32_t row = GET(trims, FCFG1_CONFIG_OSC_TOP_XOSC_HF_ROW_Q12);
  uint32_t column = GET(trims, FCFG1_CONFIG_OSC_TOP_XOSC_HF_COLUMN_Q12);
  int32_t delta = GET_SIGNED(mode_conf, CCFG_MODE_CONF_XOSC_CAPARRAY_DELTA);
  if (delta && !(mode_conf & CCFG_MODE_CONF_XOSC_CAP_MOD)) {
    uint32_t last = clamp((ones_in(row) - 1) * COLUMNS + ones_in(column) - 1 + delta, 0, ROWS * COLUMNS - 1);
    row = thermometer_of(last / COLUMNS + 1);
    column = thermometer_of(last % COLUMNS + 1);
  }
  return PUT(AUX_DDI0_OSC_ANABYPASSVAL1_XOSC_HF_ROW_Q12, row) |
         PUT(AUX_DDI0_OSC_ANABYPASSVAL1_XOSC_HF_COLUMN_Q12, column);
}
