/*
 * For a CC2640R2. Each round does all that later revisions do otherwise, with SysTick interrupting, and shows what came
 * of it. In the end it calls into the TI-RTOS kernel, which revision 1 lacks.
 */
#include "chip.h"
#include "semihosting.h"

#define ROUNDS 5
#define SECTOR 0x10000

#define FlashSectorErase    ((uint32_t (*)(uint32_t))REG(0x10000054))
#define FlashProgram        ((uint32_t (*)(const void *, uint32_t, uint32_t))REG(0x1000005C))
#define sum_in_own_rom      ((uint32_t (*)(uint32_t))0x10010001)
#define IN_THE_KERNEL       ((void (*)(void))0x1001B001)

#define PWMCLKEN    REG(0x40040000)
#define CMDR        REG(0x40041000)
#define CMDSTA      REG(0x40041004)
#define RATCNT      REG(0x40043004)
#define RATADJ      REG(0x40043008)

volatile uint32_t ticks, faults, time_outs, woken_at;

void SysTick_Handler(void)
{
    ticks++;
}

void UART0_IRQHandler(void)
{
    UART_ICR = UART_INT_RX_TIMEOUT;
    time_outs++;
}

void RTC_IRQHandler(void)
{
    woken_at = rtc_now();
    RTC_EVFLAGS = BIT(0);
    (void)RTC_SYNC;
}

void skip_instruction(uint32_t *frame)
{
    frame[6] += *(uint16_t *)frame[6] >= 0xE800 ? 4 : 2;
    SCB_CFSR = SCB_CFSR;
    faults++;
}

__attribute__((naked)) void HardFault_Handler(void)
{
    __asm__("mov r0, sp\n b skip_instruction");
}

static void use_radio_timer(void)
{
    power_on(DOMAIN_RFC);
    PWMCLKEN = 0x7F;
    CMDR = 0x0405 << 16 | 1; /* CMD_START_RAT */
    while (CMDSTA == 0) {
    }
    show("PWMCLKEN", PWMCLKEN);
    RATADJ = 0x100000;
    show("RATCNT", RATCNT);
    show("faults", faults);
    PRCM_PDCTL0 &= ~DOMAIN_RFC;
    while (PRCM_PDSTAT0 & DOMAIN_RFC) {
    }
    RATADJ = 1;
    show("faults", faults);
}

void write_flash(int round)
{
    uint32_t words[16];
    for (int i = 0; i < 16; i++)
        words[i] = ticks * 0x01010101 + i;
    interrupts_off();
    uint32_t result = round % 2 ? 0 : FlashSectorErase(SECTOR);
    result |= FlashProgram(words, SECTOR + sizeof words * round, sizeof words);
    interrupts_on();
    show("flash", result ^ REG(SECTOR + sizeof words * round + 60));
}

static void sleep_in_rom(void)
{
    uart_flush();
    SYST_CSR &= ~SYST_CSR_ENABLE;
    woken_at = 0;
    RTC_CH0CMP = (rtc_now() + 0x400) & ~1;
    while (!woken_at)
        PRCMDeepSleep();
    SYST_CSR |= SYST_CSR_ENABLE;
    show("late by", woken_at - RTC_CH0CMP);
}

void do_round(int round)
{
    semihosting_print("round\n");
    show("clock", semihosting_call(0x10, 0));
    show("revision", REG(0x10000044) << 16 ^ REG(0x10000180));
    show("last word", REG(0x10004FFC));
    show("sum", sum_in_own_rom(20000 + round));
    show("SysTick", SYST_CVR);
    REG(0xE21C0104) = 1;
    show("faults", faults);
    show("typed", UART_DR);
    use_radio_timer();
    show("time-outs", time_outs);
    write_flash(round);
    sleep_in_rom();
    show("ticks", ticks);
    uart_flush();
}

int main(void)
{
    uart_init();
    UART_IFLS = 4 << 3;
    UART_IMSC = UART_INT_RX_TIMEOUT;
    irq_enable(IRQ_UART0);
    while (!time_outs) {
    }
    RTC_CHCTL = BIT(0);
    RTC_CH0CMP = 0xFFFF;
    RTC_CTL = BIT(0) | BIT(16);
    MCUWUSEL = 0x3F3F3F23;
    irq_enable(IRQ_RTC);
    systick_start(5000);
    for (int round = 0; round < ROUNDS; round++)
        do_round(round);
    IN_THE_KERNEL();
}
