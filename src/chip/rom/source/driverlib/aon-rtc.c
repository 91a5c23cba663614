#include "rom.h"

enum { CHANNEL_0 = 1, CHANNEL_1 = 2, CHANNEL_2 = 4 };

/* EVFLAGS and CHCTL give each channel the same bit. */
static uint32_t bits_of(uint32_t channels) {
  return PUT(AON_RTC_EVFLAGS_CH0, !!(channels & CHANNEL_0)) | PUT(AON_RTC_EVFLAGS_CH1, !!(channels & CHANNEL_1)) |
         PUT(AON_RTC_EVFLAGS_CH2, !!(channels & CHANNEL_2));
}

static uint32_t compare_register(uint32_t channel) {
  return channel & CHANNEL_0 ? AON_RTC_CH0CMP : channel & CHANNEL_1 ? AON_RTC_CH1CMP : AON_RTC_CH2CMP;
}

static void AONRTCEventClear(uint32_t channels) { REG(AON_RTC_EVFLAGS) = bits_of(channels); }

static bool AONRTCEventGet(uint32_t channels) { return REG(AON_RTC_EVFLAGS) & bits_of(channels); }

static void AONRTCModeCh1Set(uint32_t capture) { set_bits(AON_RTC_CHCTL, AON_RTC_CHCTL_CH1_CAPT_EN, capture); }

static uint32_t AONRTCModeCh1Get(void) { return GET(REG(AON_RTC_CHCTL), AON_RTC_CHCTL_CH1_CAPT_EN); }

static void AONRTCModeCh2Set(uint32_t continuous) { set_bits(AON_RTC_CHCTL, AON_RTC_CHCTL_CH2_CONT_EN, continuous); }

static uint32_t AONRTCModeCh2Get(void) { return GET(REG(AON_RTC_CHCTL), AON_RTC_CHCTL_CH2_CONT_EN); }

static void AONRTCChannelEnable(uint32_t channels) { REG(AON_RTC_CHCTL) |= bits_of(channels); }

static void AONRTCChannelDisable(uint32_t channels) { REG(AON_RTC_CHCTL) &= ~bits_of(channels); }

static void AONRTCCompareValueSet(uint32_t channel, uint32_t value) { REG(compare_register(channel)) = value; }

static uint32_t AONRTCCompareValueGet(uint32_t channel) { return REG(compare_register(channel)); }

/* Reading SEC latches SUBSEC, but an interrupt handler may latch it anew in between. */
static uint64_t AONRTCCurrent64BitValueGet(void) {
  for (;;) {
    uint32_t seconds = REG(AON_RTC_SEC);
    uint32_t fraction = REG(AON_RTC_SUBSEC);
    if (REG(AON_RTC_SEC) == seconds) return (uint64_t)seconds << 32 | fraction;
  }
}

static uint32_t AONRTCCurrentCompareValueGet(void) { return AONRTCCurrent64BitValueGet() >> 16; }

ABSENT(AONRTCStatus)

Entry AON_RTC_TABLE[] = {
    [0] = AONRTCStatus,
    [1] = AONRTCEventClear,
    [2] = AONRTCEventGet,
    [3] = AONRTCModeCh1Set,
    [4] = AONRTCModeCh1Get,
    [5] = AONRTCModeCh2Set,
    [6] = AONRTCModeCh2Get,
    [7] = AONRTCChannelEnable,
    [8] = AONRTCChannelDisable,
    [9] = AONRTCCompareValueSet,
    [10] = AONRTCCompareValueGet,
    [11] = AONRTCCurrentCompareValueGet,
    [12] = AONRTCCurrent64BitValueGet,
};
