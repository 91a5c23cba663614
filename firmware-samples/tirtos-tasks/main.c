/*
 * Runs on the TI-RTOS kernel in ROM. A Clock posts a semaphore each second, on which one task flashes the green LED. A
 * button's Hwi puts each press in a mailbox, from which another task takes it, toggles the red LED and reports it.
 * With `--board cc2650-launchpad`, try `break led_set`, `continue`, `info threads` and `monitor rtos`. Then try
 * `break report_press`, `monitor press left` and `continue`.
 */
#include "board.h"
#include "tirtos.h"

#define TICKS_PER_MS (1000 / Clock_tickPeriod)
#define BUTTONS (BIT(BUTTON_LEFT) | BIT(BUTTON_RIGHT))

/* A message in the mailbox. */
struct press {
    uint32_t pins;
    uint32_t tick;
};

unsigned heartbeats;

/* A Hwi must not wait, so a press is lost if the mailbox is full. */
static void button_hwi(UArg pins)
{
    const struct press press = { GPIO_EVFLAGS & pins, Clock_getTicks() };
    GPIO_EVFLAGS = press.pins;
    Mailbox_post(presses, &press, BIOS_NO_WAIT);
}

void report_press(const struct press *press)
{
    const char *button = press->pins & BIT(BUTTON_LEFT) ? "left" : "right";
    led_toggle(LED_RED);
    System_printf("%s button at %u ms\n", button, press->tick / TICKS_PER_MS);
}

void report(UArg arg0, UArg arg1)
{
    (void)arg0;
    (void)arg1;
    for (;;) {
        struct press press;
        if (Mailbox_pend(presses, &press, 5000 * TICKS_PER_MS))
            report_press(&press);
        else
            System_printf("no button for 5 s; %u heartbeats so far\n", heartbeats);
    }
}

static void each_second(UArg semaphore)
{
    Semaphore_post((Semaphore_Handle)semaphore);
}

static void flash_led(UArg led, UArg milliseconds)
{
    for (;;) {
        Semaphore_pend(heartbeat, BIOS_WAIT_FOREVER);
        heartbeats++;
        led_set(led, true);
        Task_sleep(milliseconds * TICKS_PER_MS);
        led_set(led, false);
    }
}

/* An object is static (see app_config.h), or constructed in the program's own memory, or created on the heap. */

static void construct_flasher(void)
{
    static Task_Struct flasher;
    static char stack[512] __attribute__((aligned(8)));
    Task_Params params;
    Task_Params_init(&params);
    params.arg0 = LED_GREEN;
    params.arg1 = 100;
    params.priority = 2;
    params.stack = stack;
    params.stackSize = sizeof stack;
    Task_construct(&flasher, flash_led, &params, NULL);
}

static void create_clock(void)
{
    Clock_Params params;
    Clock_Params_init(&params);
    params.arg = (UArg)heartbeat;
    params.period = 1000 * TICKS_PER_MS;
    params.startFlag = true;
    Clock_create(each_second, 500 * TICKS_PER_MS, &params, NULL);
}

static void create_button_hwi(void)
{
    IOC_IOCFG(BUTTON_LEFT) |= IOC_EDGE_FALLING | IOC_EDGE_IRQ_EN;
    IOC_IOCFG(BUTTON_RIGHT) |= IOC_EDGE_FALLING | IOC_EDGE_IRQ_EN;
    Hwi_Params params;
    Hwi_Params_init(&params);
    params.arg = BUTTONS;
    Hwi_create(16 + IRQ_GPIO, button_hwi, &params, NULL);
}

int main(void)
{
    board_init();
    construct_flasher();
    create_clock();
    create_button_hwi();
    System_printf("starting the kernel\n");
    BIOS_start();
}
