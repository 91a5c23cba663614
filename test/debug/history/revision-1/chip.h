/* What the two programs share. */
#include "board.h"

#define RTC_CTL         REG(0x40092000)
#define RTC_EVFLAGS     REG(0x40092004)
#define RTC_SEC         REG(0x40092008)
#define RTC_SUBSEC      REG(0x4009200C)
#define RTC_CHCTL       REG(0x40092014)
#define RTC_CH0CMP      REG(0x40092018)
#define RTC_CH2CMP      REG(0x40092020)
#define RTC_CH2CMPINC   REG(0x40092024)
#define RTC_SYNC        REG(0x4009202C)
#define MCUWUSEL        REG(0x40093000)

#define ROM_ENTRY(table, index) ((void (*)(void))REG(REG(0x10000180 + 4 * (table)) + 4 * (index)))
#define PRCMDeepSleep           ROM_ENTRY(14, 14)
#define PRCMRetentionEnable     ROM_ENTRY(14, 15)

/* As a compare register has it. */
static inline uint32_t rtc_now(void)
{
    const uint32_t seconds = RTC_SEC;
    return seconds << 16 | RTC_SUBSEC >> 16;
}

static inline void show(const char *name, uint32_t value)
{
    uart_print(name);
    uart_put(' ');
    uart_print_hex(value);
    uart_put('\n');
}
