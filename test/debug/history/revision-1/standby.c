/* Goes to standby within the ROM, and wakes by two RTC channels. In the end it calls an entry that the ROM lacks. */
#include "chip.h"

#define WAKE_UPS 12

volatile uint32_t woken_at, woken_by;

void RTC_IRQHandler(void)
{
    woken_at = rtc_now();
    RTC_EVFLAGS = woken_by = RTC_EVFLAGS;
    (void)RTC_SYNC;
}

static void allow_standby(void)
{
    REG(0x40091010) = 1; /* AUX on */
    while (!(REG(0x40091014) & BIT(5))) {
    }
    REG(0x400C6000) = BIT(6);
    REG(0x400CA040) = 3 << 2; /* the LF crystal */
    while ((REG(0x400CA034) >> 29 & 3) != 3) {
    }
    REG(0x400C6008) = 1; /* AUX and JTAG off */
    REG(0x400C6048) = 1;
    REG(0x40091010) = 0;
    REG(0x40091040) = 0;
}

static void standby(void)
{
    REG(0x4009400C) = 0; /* latch the pins */
    PRCM_PDCTL0 = 0;
    REG(0x4008217C) = 0;
    REG(0x4008200C) = 1; /* the micro LDO */
    (void)RTC_SYNC;
    PRCMDeepSleep();
    REG(0x4008200C) = 0;
    power_on(DOMAIN_PERIPH);
    REG(0x4009400C) = 1;
}

void report(void)
{
    uart_init();
    show("woken at", woken_at);
    show("by", woken_by);
    uart_flush();
}

int main(void)
{
    board_init();
    allow_standby();
    RTC_CH2CMP = RTC_CH2CMPINC = 0x4000;
    RTC_CHCTL = BIT(0) | BIT(16) | BIT(18);
    RTC_CH0CMP = 0x1000;
    RTC_CTL = BIT(0) | BIT(16) | BIT(18);
    MCUWUSEL = 0x3F3F2523;
    irq_enable(IRQ_RTC);
    for (int i = 0; i < WAKE_UPS; i++) {
        standby();
        led_toggle(LED_GREEN);
        report();
        RTC_CH0CMP = rtc_now() + 0x1801 + i;
    }
    PRCMRetentionEnable();
}
