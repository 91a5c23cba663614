/* The program's end, and its output, which is kept in a ring as by TI's SysMin. A debugger reads it from there. */
#include "kernel.h"

char ring[SYSMIN_SIZE] XDC(SysMin_Module_State_0_outbuf__A);
struct { char *outbuf; unsigned outidx; Bool wrapped; } SysMin_module XDC(SysMin_Module__state__V) = { ring, 0, false };
const size_t xdc_runtime_SysMin_bufSize__C = sizeof ring;

void SysMin_putch(char character) XDC(SysMin_putch__E);
void SysMin_abort(const char *message) XDC(SysMin_abort__E);
void SysMin_exit(int status) XDC(SysMin_exit__E);

void SysMin_putch(char character)
{
    const IArg key = Gate_enterSystem();
    SysMin_module.outbuf[SysMin_module.outidx++] = character;
    if (SysMin_module.outidx == sizeof ring) {
        SysMin_module.outidx = 0;
        SysMin_module.wrapped = true;
    }
    Gate_leaveSystem(key);
}

DEFAULT void SysMin_output(const char *text, size_t length)
{
    (void)text;
    (void)length;
}

void System_flush(void)
{
    const IArg key = Gate_enterSystem();
    if (SysMin_module.wrapped)
        SysMin_output(ring + SysMin_module.outidx, sizeof ring - SysMin_module.outidx);
    SysMin_output(ring, SysMin_module.outidx);
    SysMin_module.outidx = 0;
    SysMin_module.wrapped = false;
    Gate_leaveSystem(key);
}

void SysMin_abort(const char *message)
{
    while (message != NULL && *message != '\0')
        SysMin_putch(*message++);
    System_flush();
}

void SysMin_exit(int status)
{
    (void)status;
    System_flush();
}

void (*const ti_sysbios_rom_ROM_xdc_runtime_System_SupportProxy_abort__E)(const char *) = SysMin_abort;
void (*const ti_sysbios_rom_ROM_xdc_runtime_System_SupportProxy_exit__E)(int) = SysMin_exit;
void (*const xdc_runtime_SysCallback_abortFxn__C)(const char *) = SysMin_abort;
void (*const xdc_runtime_SysCallback_exitFxn__C)(int) = SysMin_exit;

/* After that, the program ends in one of two loops in ROM. */
void System_abortSpin(void) XDC(System_abortSpin__E);
void System_exitSpin(int status) XDC(System_exitSpin__E);
void (*const xdc_runtime_System_abortFxn__C)(void) = System_abortSpin;
void (*const xdc_runtime_System_exitFxn__C)(int) = System_exitSpin;

static void (*atexitHandlers[ATEXIT_HANDLERS])(int status);
struct { void (**handlers)(int); int count; } xdc_runtime_System_Module__state__V = { atexitHandlers, 0 };
const int xdc_runtime_System_maxAtexitHandlers__C = ATEXIT_HANDLERS;
