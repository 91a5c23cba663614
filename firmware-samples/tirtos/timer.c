/* The clock's timer: channel 0 of the RTC. The ROM reaches these functions through the pointers at the end. */
#include "kernel.h"

#define AON_RTC_CTL             REG(0x40092000)
#define AON_RTC_CTL_EN          BIT(0)
#define AON_RTC_CTL_RESET       BIT(7)
#define AON_RTC_CTL_COMB_CH0    BIT(16)
#define AON_RTC_EVFLAGS         REG(0x40092004)
#define AON_RTC_SEC             REG(0x40092008)
#define AON_RTC_SUBSEC          REG(0x4009200C)
#define AON_RTC_CHCTL           REG(0x40092014)
#define AON_RTC_CH0             BIT(0)
#define AON_RTC_CH0CMP          REG(0x40092018)
#define AON_RTC_SYNC            REG(0x4009202C)
#define AON_WUC_AUXCTL          REG(0x40091010)
#define AON_WUC_AUX_FORCE_ON    BIT(0)
#define AON_WUC_PWRSTAT         REG(0x40091014)
#define AON_WUC_AUX_PD_ON       BIT(5)
#define AUX_WUC_MODCLKEN0       REG(0x400C6000)
#define AUX_WUC_DDI0_OSC        BIT(6)
#define OSC_CTL0_SET            REG(0x400CA040)
#define OSC_CTL0_LF_CRYSTAL     (3u << 2)

#define COUNTS_PER_TICK ((uint32_t)(((uint64_t)Clock_tickPeriod << 32) / 1000000))
#define ONE_HOUR_IN_TICKS (3600 * (1000000 / Clock_tickPeriod))

/* A compare value has 16 bits of seconds and 16 of fraction. */
#define COMPARE_HZ 0x10000u

Timer_Struct Timer_rtc = {
    .staticInst = true,
    .period = COUNTS_PER_TICK,
    .tickFxn = Clock_doTick,
    .frequency = { .lo = COMPARE_HZ },
    .hwi = &Hwi_table[0],
    .period64 = COUNTS_PER_TICK,
};

struct { unsigned availMask; Timer_Handle handle; } ti_sysbios_family_arm_cc26xx_Timer_Module__state__V = {
    .handle = &Timer_rtc,
};
struct { Timer_Handle timer; } ti_sysbios_family_arm_cc26xx_TimestampProvider_Module__state__V;
const uint16_t ti_sysbios_family_arm_cc26xx_Timer_Module__id__C = ID_TIMER;
const unsigned ti_sysbios_family_arm_cc26xx_Timer_startupNeeded__C = true;
const Bool ti_sysbios_family_arm_cc26xx_TimestampProvider_useClockTimer__C = true;

static void enableChannel(uint32_t channel)
{
    AON_RTC_CHCTL |= channel;
}

static void clearEvent(uint32_t channel)
{
    AON_RTC_EVFLAGS = channel;
    (void)AON_RTC_SYNC;
}

static void setCompare(uint32_t channel, uint32_t value)
{
    (void)channel;
    AON_RTC_CH0CMP = value;
}

static uint64_t getCount64(Timer_Handle timer)
{
    (void)timer;
    uint32_t seconds, fraction;
    do {
        seconds = AON_RTC_SEC;
        fraction = AON_RTC_SUBSEC;
    } while (seconds != AON_RTC_SEC);
    return (uint64_t)seconds << 32 | fraction;
}

static uint32_t getCount32(void)
{
    return getCount64(&Timer_rtc) >> 16;
}

/* A value that has just gone by raises the event at once. */
static void setThreshold(Timer_Handle timer, uint32_t compare, Bool wrap)
{
    (void)timer;
    (void)wrap;
    setCompare(AON_RTC_CH0, compare);
}

uint32_t Timer_getCurrentTick(Timer_Handle timer, Bool save)
{
    const uint64_t count = getCount64(timer);
    if (save)
        timer->savedCurrCount = count;
    return count / timer->period64;
}

/* Counts from the tick that was last saved. Rounding up keeps the interrupt from coming before its tick. */
static void setNextTick(Timer_Handle timer, uint32_t ticks)
{
    timer->nextThreshold = (timer->savedCurrCount / timer->period64 + ticks) * timer->period64;
    setThreshold(timer, (timer->nextThreshold + 0xFFFF) >> 16, false);
}

static uint32_t getMaxTicks(Timer_Handle timer)
{
    (void)timer;
    return ONE_HOUR_IN_TICKS;
}

/* After a reset the RTC runs slow, at 31.25 kHz. It changes over once the crystal has started. */
static void useCrystal(void)
{
    AON_WUC_AUXCTL |= AON_WUC_AUX_FORCE_ON;
    while (!(AON_WUC_PWRSTAT & AON_WUC_AUX_PD_ON)) {
    }
    AUX_WUC_MODCLKEN0 |= AUX_WUC_DDI0_OSC;
    OSC_CTL0_SET = OSC_CTL0_LF_CRYSTAL;
}

static void initDevice(Timer_Handle timer)
{
    (void)timer;
    useCrystal();
    AON_RTC_CTL = AON_RTC_CTL_RESET;
    clearEvent(AON_RTC_CH0);
}

static void start(Timer_Handle timer)
{
    timer->savedCurrCount = getCount64(timer);
    setNextTick(timer, 1);
    enableChannel(AON_RTC_CH0);
    AON_RTC_CTL = AON_RTC_CTL_EN | AON_RTC_CTL_COMB_CH0;
}

void Timer_dynamicStub(UArg arg)
{
    (void)arg;
    clearEvent(AON_RTC_CH0);
    Timer_rtc.tickFxn(Timer_rtc.arg);
}

#define FOR_ROM(name, function) __typeof__(function) *const ti_sysbios_rom_ROM_##name = function
FOR_ROM(ti_sysbios_family_arm_cc26xx_Timer_getCount64__E, getCount64);
FOR_ROM(ti_sysbios_family_arm_cc26xx_Timer_getCurrentTick__E, Timer_getCurrentTick);
FOR_ROM(ti_sysbios_family_arm_cc26xx_Timer_getMaxTicks__E, getMaxTicks);
FOR_ROM(ti_sysbios_family_arm_cc26xx_Timer_initDevice__I, initDevice);
FOR_ROM(ti_sysbios_family_arm_cc26xx_Timer_setNextTick__E, setNextTick);
FOR_ROM(ti_sysbios_family_arm_cc26xx_Timer_setThreshold__I, setThreshold);
FOR_ROM(ti_sysbios_family_arm_cc26xx_Timer_start__E, start);
FOR_ROM(ti_sysbios_family_arm_cc26xx_TimestampProvider_get32__E, getCount32);
FOR_ROM(AONRTCChannelEnable, enableChannel);
FOR_ROM(AONRTCCompareValueSet, setCompare);
FOR_ROM(AONRTCCurrentCompareValueGet, getCount32);
FOR_ROM(AONRTCEventClear, clearEvent);
