/* From reset to main, and from BIOS_start to the first task. This takes the place of common/startup.c. */
#include <string.h>

#include "kernel.h"

extern char __data_load[], __data_start[], __data_end[], __bss_start[], __bss_end[];
extern char __kernel_state_load[], __kernel_state_start[], __kernel_state_end[];
extern char __stack_top[], __kernel_revision[];
extern const volatile uint32_t __kernel_revision_word;

int main(void);
void Startup_exec(void) XDC(Startup_exec__E);
void Startup_startMods(int *states, int count) XDC(Startup_startMods__I);
void Hwi_initNVIC(void) M3(Hwi_initNVIC__E);
void Hwi_initStack(void) HAL(Hwi_initStack);
void Hwi_startup(void) M3(Hwi_startup__E);
void Swi_startup(void) KNL(Swi_startup__E);
void Timer_startup(void) CC26XX(Timer_startup__E);
void Task_startup(void) KNL(Task_startup__E);

/* The chip is of another die than the program was linked for, so the kernel is not where it is expected. */
__attribute__((noinline)) static void badRomRevision(void)
{
    for (;;) {
    }
}

DEFAULT void Startup_reset(void)
{
}

void Reset_Handler(void)
{
    if (__kernel_revision_word != (uint32_t)__kernel_revision)
        badRomRevision();
    memcpy(__kernel_state_start, __kernel_state_load, __kernel_state_end - __kernel_state_start);
    memcpy(__data_start, __data_load, __data_end - __data_start);
    memset(__bss_start, 0, __bss_end - __bss_start);
    Startup_reset();
    Startup_exec();
    System_exit(main());
}

/* Hwi_initNVIC copies these to SRAM, where it fills in the rest. */
__attribute__((section(".vectors"), used)) void (*const ti_sysbios_family_arm_m3_Hwi_resetVectors[15])(void) = {
    [0] = (void (*)(void))__stack_top,
    [1] = Reset_Handler,
    [2 ... 13] = Hwi_excHandlerAsm,
    [14] = Hwi_pendSV,
};

/* Startup_exec calls the first functions, starts the modules, and calls the last functions. */

static void (*const firstFunctions[])(void) = { HeapMem_init, Hwi_initNVIC, Hwi_initStack };
const FunctionList xdc_runtime_Startup_firstFxns__C = { COUNT(firstFunctions), firstFunctions };
const FunctionList xdc_runtime_Startup_lastFxns__C = { 0, NULL };

/* Each is called again and again with what it last returned, until that is DONE. So one may wait for another. */
#define DONE (-1)
typedef int ModuleStartup(int state);
ModuleStartup System_Module_startup XDC(System_Module_startup__E);
ModuleStartup Clock_Module_startup KNL(Clock_Module_startup__E);
ModuleStartup Mailbox_Module_startup KNL(Mailbox_Module_startup__E);
ModuleStartup Swi_Module_startup KNL(Swi_Module_startup__E);
ModuleStartup Task_Module_startup KNL(Task_Module_startup__E);
ModuleStartup Hwi_Module_startup M3(Hwi_Module_startup__E);
ModuleStartup HalHwi_Module_startup HAL(Hwi_Module_startup__E);
ModuleStartup Timer_Module_startup CC26XX(Timer_Module_startup__E);
ModuleStartup Timestamp_Module_startup CC26XX(TimestampProvider_Module_startup__E);

enum { SYSTEM, CLOCK, MAILBOX, SWI, TASK, HWI, HAL_HWI, TIMER, TIMESTAMP, MODULE_COUNT };

static ModuleStartup *const moduleStartups[MODULE_COUNT] = {
    [SYSTEM] = System_Module_startup,
    [CLOCK] = Clock_Module_startup,
    [MAILBOX] = Mailbox_Module_startup,
    [SWI] = Swi_Module_startup,
    [TASK] = Task_Module_startup,
    [HWI] = Hwi_Module_startup,
    [HAL_HWI] = HalHwi_Module_startup,
    [TIMER] = Timer_Module_startup,
    [TIMESTAMP] = Timestamp_Module_startup,
};
static const Bool startsFirst[MODULE_COUNT] = { [SYSTEM] = true };

static void startModules(void)
{
    int states[MODULE_COUNT];
    Startup_startMods(states, MODULE_COUNT);
}

/* The ROM asks after these two only. */
static int stateOfModule(uint16_t id)
{
    if (Startup_module.stateTab == NULL)
        return DONE;
    if (id == ID_HWI)
        return Startup_module.stateTab[HWI];
    if (id == ID_TIMER)
        return Startup_module.stateTab[TIMER];
    return DONE;
}

Startup_Module_State Startup_module;
void (*const xdc_runtime_Startup_execImpl__C)(void) = startModules;
void (*const xdc_runtime_Startup_startModsFxn__C)(int *, int) = Startup_startMods;
ModuleStartup *const *const xdc_runtime_Startup_sfxnTab__C = moduleStartups;
const Bool *const xdc_runtime_Startup_sfxnRts__C = startsFirst;
const int xdc_runtime_Startup_maxPasses__C = 32;
int (*const ti_sysbios_rom_ROM_xdc_runtime_Startup_getState__I)(uint16_t) = stateOfModule;

/* BIOS_start and BIOS_exit only call these. */

static void startScheduling(void)
{
    Timer_startup();
    Hwi_startup();
    Swi_startup();
    Task_startup();
}

static void stopScheduling(int status)
{
    Swi_disable();
    Task_disable();
    BIOS_module.threadType = BIOS_ThreadType_Main;
    System_exit(status);
}

BIOS_Module_State BIOS_module = {
    .cpuFreq = { .lo = CPU_HZ },
    .threadType = BIOS_ThreadType_Main,
    .startFunc = startScheduling,
    .exitFunc = stopScheduling,
};

BIOS_ThreadType BIOS_getThreadType(void)
{
    return BIOS_module.threadType;
}
