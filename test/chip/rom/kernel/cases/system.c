/* Start-up, errors and the program's end. */
#include "harness.h"

#define DONE (-1)

static void first(void)
{
    note(Startup_module.execFlag ? 'F' : '?');
}

static void last(void)
{
    note(Startup_module.rtsDoneFlag ? 'L' : '?');
}

static int startAtOnce(int state)
{
    note('a');
    return DONE;
}

static int startInThreePasses(int state)
{
    note('0' + state);
    return state == 2 ? DONE : state + 1;
}

static int startEarly(int state)
{
    note(Startup_module.rtsDoneFlag ? 'E' : 'e');
    return state == 0 ? 1 : DONE;
}

static int startNever(int state)
{
    note('n');
    return 0;
}

static void startFourModules(void)
{
    int states[4];
    xdc(Startup_startMods__I)(states, COUNT(states));
}

static int (*modules[])(int) = { startInThreePasses, startAtOnce, startEarly, startAtOnce };

static void startAgain(void)
{
    static void (*const firsts[])(void) = { first, first }, (*const lasts[])(void) = { last };
    static const Bool isEarly[] = { false, false, true, false };
    CONFIGURE_LIST(xdc_runtime_Startup_firstFxns__C, firsts);
    CONFIGURE_LIST(xdc_runtime_Startup_lastFxns__C, lasts);
    CONFIGURE(xdc_runtime_Startup_execImpl__C, startFourModules);
    CONFIGURE(xdc_runtime_Startup_sfxnTab__C, modules);
    CONFIGURE(xdc_runtime_Startup_sfxnRts__C, isEarly);
    Startup_module.execFlag = Startup_module.rtsDoneFlag = false;
    xdc(Startup_exec__E)();
}

CASE("start-up runs once: first functions, a pass over the C library's modules, passes over all, last functions")
{
    startAgain();
    EXPECT_NOTES("FFe0aEa12L");
    EXPECT_EQUAL(Startup_module.stateTab, NULL);
    xdc(Startup_exec__E)();
    EXPECT_NOTES("");
#if CC26X0R2
    EXPECT_EQUAL(xdc(Startup_rtsDone__E)(), true);
#endif
}

CASE("start-up fails if a module is not done after maxPasses")
{
    modules[0] = startNever;
    CONFIGURE(xdc_runtime_Startup_maxPasses__C, 4);
    EXPECT_END(xdc(System_abortSpin__E), "FFenaEannn");
    startAgain();
}

static int stateOfOthers;

static int getState(uint16_t id)
{
    note(id == ID_HWI ? 'h' : id == ID_TIMER ? 't' : '?');
    return stateOfOthers;
}

CASE("a module asks the application whether another has started")
{
    CONFIGURE(ti_sysbios_rom_ROM_xdc_runtime_Startup_getState__I, getState);
    for (stateOfOthers = 0; stateOfOthers >= DONE; stateOfOthers--) {
        const bool isDone = stateOfOthers == DONE;
        EXPECT_EQUAL(m3(Hwi_Module__startupDone__S)(), isDone);
        EXPECT_EQUAL(hal(Hwi_HwiProxy_Module__startupDone__S)(), isDone);
        EXPECT_EQUAL(cc26xx(Timer_Module__startupDone__S)(), isDone);
        EXPECT_EQUAL(knl(Clock_TimerProxy_Module__startupDone__S)(), isDone);
        EXPECT_EQUAL(hal(Hwi_Module_startup__E)(0), isDone ? DONE : 0);
        EXPECT_EQUAL(knl(Clock_Module_startup__E)(0), isDone ? DONE : 0);
        EXPECT_NOTES("hhttht");
    }
    EXPECT_EQUAL(m3(TaskSupport_Module__startupDone__S)(), true);
    EXPECT_EQUAL(knl(Task_SupportProxy_Module__startupDone__S)(), true);
}

CASE("BIOS has the processor's frequency and the kind of thread")
{
    Types_FreqHz frequency;
    BIOS_getCpuFreq(&frequency);
    EXPECT(frequency.hi == 0 && frequency.lo == 48000000);
    EXPECT_EQUAL(bios(setThreadType__E)(BIOS_ThreadType_Main), BIOS_ThreadType_Task);
    EXPECT_EQUAL(BIOS_getThreadType(), BIOS_ThreadType_Main);
}

static void noteFirstHandler(int status)
{
    note('a');
    note('0' + status);
}

static void noteSecondHandler(int status)
{
    note('b');
    note('0' + SPECIAL_REGISTER(basepri) / INTERRUPTS_LOCKED);
}

static void noteSupportsExit(int status)
{
    note('x');
    note('0' + status);
}

static void noteSupportsAbort(const char *message)
{
    note(*message);
    note('0' + SPECIAL_REGISTER(basepri) / INTERRUPTS_LOCKED);
}

static void noteTheEnd(void)
{
    CONFIGURE(ti_sysbios_rom_ROM_xdc_runtime_System_SupportProxy_exit__E, noteSupportsExit);
    CONFIGURE(ti_sysbios_rom_ROM_xdc_runtime_System_SupportProxy_abort__E, noteSupportsAbort);
    System_atexit(noteFirstHandler);
    System_atexit(noteSecondHandler);
}

CASE("an exit calls the handlers, last first and with interrupts locked, and then the support module")
{
    noteTheEnd();
    EXPECT_END(xdc(System_exitSpin__E), "b1a7x7");
    BIOS_exit(7);
}

CASE("an abort calls the support module, and no handlers")
{
    noteTheEnd();
    EXPECT_END(xdc(System_abortSpin__E), "m1");
    System_abort("message");
}

CASE("there is room for so many exit handlers")
{
    CONFIGURE(ti_sysbios_rom_ROM_xdc_runtime_System_SupportProxy_exit__E, noteSupportsExit);
    for (int i = 0; i <= ATEXIT_HANDLERS; i++)
        EXPECT_EQUAL(System_atexit(noteFirstHandler), i < ATEXIT_HANDLERS);
    xdc(System_processAtExit__E)(2);
    EXPECT_NOTES("a2a2a2a2x2");
}

CASE("SysCallback calls what it is configured to")
{
    CONFIGURE(xdc_runtime_SysCallback_abortFxn__C, noteSupportsAbort);
    CONFIGURE(xdc_runtime_SysCallback_exitFxn__C, noteSupportsExit);
    xdc(SysCallback_abort__E)("m");
    xdc(SysCallback_exit__E)(3);
    EXPECT_NOTES("m0x3");
}

static Error_Block raised;

static void keepError(Error_Block *eb, uint16_t mod, const char *file, int line, uint32_t id, IArg arg1, IArg arg2)
{
    raised = (Error_Block){ .arg = { arg1, arg2 }, .id = id, .site = { mod, file, line }, .extra = { (IArg)eb } };
}

CASE("a raised error goes to the policy, with all its particulars")
{
    Error_Block *eb = newErrorBlock();
    EXPECT(eb->id == 0 && eb->msg == NULL && eb->arg[0] == 0 && eb->arg[1] == 0 && eb->site.line == 0);
    EXPECT(Error_check(eb) == false && Error_check(NULL) == false);
    CONFIGURE(xdc_runtime_Error_policyFxn__C, keepError);
    Error_raiseX(eb, 5, "file", 77, 0x12340000, 1, 2);
    EXPECT(raised.extra[0] == (IArg)eb && raised.site.mod == 5 && *raised.site.file == 'f' && raised.site.line == 77);
    EXPECT(raised.id == 0x12340000 && raised.arg[0] == 1 && raised.arg[1] == 2);
    EXPECT_EQUAL(Error_check(&raised), true);
}

CASE("a failed assertion is an error with no Error_Block")
{
    extern const uint32_t xdc_runtime_Assert_E_assertFailed__C;
    CONFIGURE(xdc_runtime_Error_policyFxn__C, keepError);
    xdc(Assert_raise__I)(5, "file", 77, Error_E_generic | 0x10);
    EXPECT(raised.extra[0] == 0 && raised.site.mod == 5 && *raised.site.file == 'f' && raised.site.line == 77);
    EXPECT_EQUAL(raised.id, xdc_runtime_Assert_E_assertFailed__C);
    EXPECT(strcmp((char *)raised.arg[0], ": ") == 0 && strcmp((char *)raised.arg[1], "%s") == 0);
    xdc(Assert_raise__I)(5, "file", 77, 0);
    EXPECT(*(char *)raised.arg[0] == '\0' && *(char *)raised.arg[1] == '\0');
}

CASE("the policy of spinning stops the program, even with an Error_Block")
{
    CONFIGURE(xdc_runtime_Error_policyFxn__C, Error_policySpin);
    EXPECT_END(Error_policySpin, "");
    Memory_alloc(NULL, 2 * HEAP_SIZE, 0, newErrorBlock());
}

CASE("text is found by its offset, if it is loaded")
{
    static const char cord[] = "name";
    EXPECT(strcmp(Text_ropeText(Error_E_generic >> 16), "%s") == 0);
    EXPECT_EQUAL(Text_ropeText(0x8001), NULL);
    EXPECT_EQUAL(xdc(Text_cordText__E)(cord), cord);
    EXPECT_EQUAL(xdc(Text_cordText__E)(NULL), NULL);
    const char *inTable = Text_ropeText(1);
    EXPECT_EQUAL(xdc(Text_cordText__E)(inTable), inTable);
    CONFIGURE(xdc_runtime_Text_isLoaded__C, false);
    EXPECT_EQUAL(xdc(Text_cordText__E)(inTable), NULL);
    EXPECT_EQUAL(xdc(Text_cordText__E)(cord), cord);
}

CASE("the ROM has a memcpy and a memset")
{
    char text[] = "........";
    ENTRY(ROM_memcpy)(text + 1, "abcdef", 5);
    ENTRY(ROM_memset)(text + 2, 0x100 | '-', 2);
    ENTRY(ROM_memcpy)(text, "x", 0);
    ENTRY(ROM_memset)(text, 'x', 0);
    EXPECT(strcmp(text, ".a--de..") == 0);
}

#if CC26X0R2
static void noteRaised(Error_Block *eb)
{
    note('0' + eb->arg[0]);
    Error_raise(newErrorBlock(), Error_E_generic, eb->arg[0] + 1, 0);
}

CASE("the default policy fills the block and calls the hook, whose own errors go only so deep")
{
    CONFIGURE(xdc_runtime_Error_raiseHook__C, noteRaised);
    Error_Block *eb = newErrorBlock();
    Error_raiseX(eb, 5, "file", 77, Error_E_generic, 1, 2);
    EXPECT_NOTES("12");
    EXPECT(eb->id == Error_E_generic && eb->arg[1] == 2 && eb->site.mod == 5 && eb->site.line == 77);
    EXPECT(strcmp(eb->msg, "%s") == 0 && *eb->site.file == 'f');

    CONFIGURE(xdc_runtime_Text_isLoaded__C, false);
    Error_setX(eb, 6, NULL, 78, E_MEMORY, 3, 4);
    EXPECT(eb->id == E_MEMORY && eb->arg[0] == 3 && eb->site.mod == 6 && eb->site.line == 78 && *eb->msg == '\0');
    EXPECT_NOTES("");
}

CASE("the default policy may be told to abort at every error")
{
    CONFIGURE(xdc_runtime_Error_policy__C, 0);
    EXPECT_END(xdc(System_abortSpin__E), "");
    Error_raise(newErrorBlock(), Error_E_generic, "text", 0);
}

CASE("an application that was linked with the wrong start-up code has a loop to stop in")
{
    EXPECT_END(NULL, "");
    bios(linkedWithIncorrectBootLibrary__E)();
}
#else
CASE("the revision can be asked for")
{
#if CC13X0
    EXPECT_EQUAL(ENTRY(ti_sysbios_rom_cortexm_cc13xx_CC13xx_getRevision__E)(), 0x39);
#else
    EXPECT_EQUAL(ENTRY(ti_sysbios_rom_cortexm_cc26xx_CC26xx_getRevision__E)(), 0x28);
#endif
}
#endif
