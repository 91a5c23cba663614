#include "harness.h"

#define SCB_CCR REG(0xE000ED14)
#define PRIORITY_OF(intNum) (*(volatile uint8_t *)((intNum) < 16 ? 0xE000ED14 + (intNum) : 0xE000E3F0 + (intNum)))
#define IS_ENABLED(intNum) (NVIC_ISER(((intNum) - 16) / 32) >> ((intNum) - 16) % 32 & 1)
#define VECTOR(intNum) (((uintptr_t *)SCB_VTOR)[intNum])
enum { PENDSV = 14, SYSTICK = 15 };

extern const uint32_t ti_sysbios_family_arm_m3_Hwi_E_alreadyDefined__C;
extern const uint32_t ti_sysbios_family_arm_m3_Hwi_E_hwiLimitExceeded__C;

static void checkNvicInMain(void)
{
    EXPECT_EQUAL(SPECIAL_REGISTER(basepri), INTERRUPTS_LOCKED);
    EXPECT_EQUAL(SPECIAL_REGISTER(primask), 0);
    EXPECT_EQUAL(SCB_VTOR, 0x20000000);
    EXPECT_EQUAL(SCB_CCR, 0x200);
    EXPECT_EQUAL(PRIORITY_OF(PENDSV), INTERRUPTS_LOCKED);
    EXPECT_EQUAL(VECTOR(1), *(uintptr_t *)4);
    EXPECT_EQUAL(VECTOR(PENDSV), Hwi_pendSV);
    EXPECT_EQUAL(VECTOR(SYSTICK), Hwi_excHandlerAsm);
    EXPECT_EQUAL(VECTOR(INT_B), Hwi_excHandlerAsm);
    EXPECT_EQUAL(VECTOR(INT_STATIC), m3(Hwi_dispatch__I));
    EXPECT_EQUAL(Hwi_module.dispatchTable[INT_STATIC], staticHwi);
    EXPECT_EQUAL(PRIORITY_OF(INT_STATIC), 0x60);
    EXPECT(IS_ENABLED(INT_STATIC) && !IS_ENABLED(INT_B));
    EXPECT(isOnSystemStack());
}

CASE("the NVIC is set up before main, with the vectors in SRAM and interrupts locked", .inMain = checkNvicInMain)
{
    EXPECT_EQUAL(SPECIAL_REGISTER(basepri), 0);
    EXPECT_EQUAL(SPECIAL_REGISTER(msp), (uintptr_t)Hwi_module.isrStackBase + Hwi_module.isrStackSize - 8);
}

static void configureNvic(void)
{
    CONFIGURE(ti_sysbios_family_arm_m3_Hwi_ccr__C, 0x210);
    CONFIGURE(ti_sysbios_family_arm_m3_Hwi_nullIsrFunc__C, noteArgument);
}

CASE("the configuration gives CCR and the handler of unused interrupts", .atReset = configureNvic)
{
    EXPECT_EQUAL(SCB_CCR, 0x210);
    EXPECT_EQUAL(VECTOR(INT_A), noteArgument);
}

static void checkSurroundings(UArg arg)
{
    EXPECT_EQUAL(arg, 0xCAFE);
    EXPECT_EQUAL(SPECIAL_REGISTER(ipsr), INT_A);
    EXPECT_EQUAL(SPECIAL_REGISTER(basepri), 0);
    EXPECT_EQUAL(BIOS_getThreadType(), BIOS_ThreadType_Hwi);
    EXPECT_EQUAL(STACK_POINTER() % 8, 0);
    EXPECT(isOnSystemStack() && !Swi_enabled() && Task_module.locked);
    note('h');
}

CASE("a Hwi runs on the system stack with both schedulers locked, and records where it interrupted")
{
    Hwi_Handle hwi = newHwi(INT_A, checkSurroundings, 0x40, 0xCAFE);
    Hwi_post(INT_A);
    EXPECT_NOTES("h");
    EXPECT_WITHIN(hwi->irp, (uintptr_t)Hwi_post - 64, (uintptr_t)Hwi_post + 64);
    EXPECT(hwi->intNum == INT_A && hwi->priority == 0x40);
    EXPECT_EQUAL(BIOS_getThreadType(), BIOS_ThreadType_Task);
    EXPECT(Swi_enabled() && !Task_module.locked);
}

static void postOthers(UArg name)
{
    note('(');
    Hwi_post(INT_C);
    Hwi_post(INT_B);
    Swi_post(staticSwi);
    EXPECT_EQUAL(BIOS_getThreadType(), BIOS_ThreadType_Hwi);
    note(')');
}

static void noteAndReady(UArg name)
{
    Task_setPri(inactiveTask, HIGHER);
    note(name);
}

CASE("Hwis nest by priority, and Swis and tasks wait for the outermost")
{
    newHwi(INT_A, postOthers, 0x60, 0);
    newHwi(INT_B, noteAndReady, 0x40, 'b');
    newHwi(INT_C, noteArgument, 0x60, 'c');
    Hwi_post(INT_A);
    EXPECT_NOTES("(b)cST");
}

CASE("Hwi_disable nests, and Hwi_enable gives a key too")
{
    const unsigned outer = Hwi_disable();
    const unsigned inner = Hwi_disable();
    EXPECT(outer == 0 && inner == INTERRUPTS_LOCKED);
    newHwi(INT_A, noteArgument, 0x20, 'a');
    Hwi_post(INT_STATIC);
    Hwi_post(INT_A);
    Hwi_restore(inner);
    EXPECT_NOTES("");
    EXPECT_EQUAL(Hwi_enable(), INTERRUPTS_LOCKED);
    EXPECT_NOTES("aH");
    EXPECT_EQUAL(Hwi_enable(), 0);
}

static void plainHandler(void)
{
    EXPECT_EQUAL(BIOS_getThreadType(), BIOS_ThreadType_Task);
    note('p');
}

CASE("a Hwi of priority 0 bypasses the dispatcher, and Hwi_disable does not hold it back")
{
    newHwi(INT_A, plainHandler, 0, 0);
    EXPECT_EQUAL(VECTOR(INT_A), plainHandler);
    Hwi_disable();
    Hwi_post(INT_A);
    EXPECT_NOTES("p");
}

CASE("a Hwi may go without the dispatcher, and a vector may be plugged")
{
    Hwi_Params params;
    Hwi_Params_init(&params);
    params.useDispatcher = false;
    params.priority = 0x80;
    Hwi_create(INT_A, (Hwi_FuncPtr)plainHandler, &params, NULL);
    EXPECT_EQUAL(PRIORITY_OF(INT_A), 0x80);
    Hwi_post(INT_A);
    Hwi_plug(INT_STATIC, plainHandler);
    Hwi_post(INT_STATIC);
    EXPECT_NOTES("pp");
}

CASE("one interrupt is masked and unmasked, and the key says how it was")
{
    Hwi_Params params;
    Hwi_Params_init(&params);
    params.arg = 'b';
    params.enableInt = false;
    Hwi_create(INT_B, noteArgument, &params, NULL);
    EXPECT_EQUAL(PRIORITY_OF(INT_B), 0xE0);
    Hwi_post(INT_B);
    EXPECT_NOTES("");
    EXPECT_EQUAL(Hwi_enableInterrupt(INT_B), 0);
    EXPECT_NOTES("b");
    EXPECT_EQUAL(Hwi_enableInterrupt(INT_B), BIT(0));
    EXPECT_EQUAL(Hwi_disableInterrupt(INT_STATIC), BIT(1));
    EXPECT_EQUAL(Hwi_disableInterrupt(INT_STATIC), 0);
    EXPECT(IS_ENABLED(INT_B) && !IS_ENABLED(INT_STATIC));
    Hwi_setPriority(INT_B, 0xA0);
    EXPECT_EQUAL(PRIORITY_OF(INT_B), 0xA0);
}

static void stopSysTick(UArg name)
{
    SYST_CSR &= ~SYST_CSR_ENABLE;
    note(name);
}

CASE("SysTick can have a Hwi, and its mask is TICKINT")
{
    newHwi(SYSTICK, stopSysTick, 0x80, 's');
    EXPECT_EQUAL(PRIORITY_OF(SYSTICK), 0x80);
    EXPECT_EQUAL(Hwi_disableInterrupt(SYSTICK), SYST_CSR_TICKINT);
    EXPECT_EQUAL(Hwi_enableInterrupt(SYSTICK), 0);
    SYST_RVR = 1000;
    SYST_CSR |= SYST_CSR_ENABLE;
    spinFor(10);
    EXPECT_NOTES("s");
}

CASE("a deleted Hwi gives its interrupt up")
{
    Hwi_Handle hwi = Hwi_create(INT_A, noteArgument, NULL, NULL);
    Hwi_delete(&hwi);
    EXPECT_EQUAL(hwi, NULL);
    EXPECT_EQUAL(freeHeap(), HEAP_SIZE);
    EXPECT(!IS_ENABLED(INT_A));
    EXPECT_EQUAL(VECTOR(INT_A), Hwi_excHandlerAsm);
    EXPECT_EQUAL(Hwi_module.dispatchTable[INT_A], NULL);
    Hwi_destruct(newHwi(INT_A, noteArgument, 0x40, 'a'));
    newHwi(INT_A, noteArgument, 0x40, 'b');
    Hwi_post(INT_A);
    EXPECT_NOTES("b");
}

CASE("an interrupt has only one Hwi, and a failed create leaves that alone")
{
    Error_Block *eb = newErrorBlock();
    EXPECT_EQUAL(Hwi_create(INT_STATIC, noteArgument, NULL, eb), NULL);
    EXPECT_EQUAL(eb->id, ti_sysbios_family_arm_m3_Hwi_E_alreadyDefined__C);
    EXPECT_EQUAL(eb->arg[0], INT_STATIC);
    EXPECT_EQUAL(eb->site.mod, ID_HWI);
    EXPECT_EQUAL(freeHeap(), HEAP_SIZE);

    Hwi_Struct hwi;
    Error_init(eb);
    Hwi_construct(&hwi, INT_STATIC, noteArgument, NULL, eb);
    EXPECT(Error_check(eb));
    Hwi_post(INT_STATIC);
    EXPECT_NOTES("H");

    EXPECT_END(xdc(System_abortSpin__E), "");
    Hwi_construct(&hwi, INT_STATIC, noteArgument, NULL, NULL);
}

/* Each entry loads r3 with its Hwi and jumps to the dispatcher, whose address ends the table. */
static void useSparseTable(void)
{
    static struct { uint32_t loadR3, loadPc, hwi; } table[4];
    const unsigned count = COUNT(table) - 1;
    for (unsigned i = 0; i < count; i++) {
        table[i].loadR3 = 0x3004F8DF;
        table[i].loadPc = 0xF000F8DF | (12 * (count - i) - 8) << 16;
    }
    table[count].loadR3 = (uintptr_t)m3(Hwi_dispatch__I);
    Hwi_module.dispatchTable = (Hwi_Handle *)table;
    CONFIGURE(ti_sysbios_family_arm_m3_Hwi_numSparseInterrupts__C, count);
}

CASE("a sparse dispatch table holds as many Hwis as it has entries", .atReset = useSparseTable)
{
    Hwi_Handle hwi = newHwi(INT_A, noteArgument, 0x40, 'a');
    Hwi_post(INT_A);
    Hwi_post(INT_STATIC);
    letOthersRun();
    EXPECT_NOTES("aH");

    Error_Block *eb = newErrorBlock();
    EXPECT_EQUAL(Hwi_create(INT_B, noteArgument, NULL, eb), NULL);
    EXPECT_EQUAL(eb->id, ti_sysbios_family_arm_m3_Hwi_E_hwiLimitExceeded__C);
    Hwi_destruct(hwi);
#if CC26X0R2 /* TI's older kernels do not free the entry. */
    newHwi(INT_B, noteArgument, 0x40, 'b');
    Hwi_post(INT_B);
    EXPECT_NOTES("b");
#endif
}

static void useStack(void)
{
    volatile char array[700];
    array[0] = 0;
    (void)array;
}

CASE("Hwi_getStackInfo gives the system stack's peak, and says if it has overflowed")
{
    Hwi_StackInfo info = { .hwiStackPeak = 1 };
    EXPECT_EQUAL(Hwi_getStackInfo(&info, false), false);
    EXPECT(info.hwiStackBase == Hwi_module.isrStackBase && info.hwiStackSize == SYSTEM_STACK_SIZE);
    EXPECT_EQUAL(info.hwiStackPeak, 0);
    newHwi(INT_A, useStack, 0x40, 0);
    Hwi_post(INT_A);
    EXPECT_EQUAL(Hwi_getStackInfo(&info, true), false);
    EXPECT_WITHIN(info.hwiStackPeak, 700, 800);
    *(char *)info.hwiStackBase = 0;
    EXPECT_EQUAL(hal(Hwi_getStackInfo__E)(&info, true), true);
    EXPECT_EQUAL(info.hwiStackPeak, 0);
}

CASE("the portable Hwi module stands on the Cortex-M3's")
{
    extern const HalHwi_Params ti_sysbios_hal_Hwi_Object__PARAMS__C;
    HalHwi_Params params;
    Core_assignParams(&params, &ti_sysbios_hal_Hwi_Object__PARAMS__C, sizeof params, sizeof params.common);
    params.arg = 'a';
    params.enableInt = false;
    HalHwi_Struct *hwi = (HalHwi_Struct *)hal(Hwi_create)(INT_A, noteArgument, &params, NULL);
    EXPECT_EQUAL(hwi->hwi, Hwi_module.dispatchTable[INT_A]);
    EXPECT_EQUAL(PRIORITY_OF(INT_A), 0xE0);
    Hwi_post(INT_A);
    EXPECT_NOTES("");
    EXPECT_EQUAL(hal(Hwi_enableInterrupt__E)(INT_A), 0);
    EXPECT_NOTES("a");
    EXPECT(hal(Hwi_disableInterrupt__E)(INT_A));

    Error_Block *eb = newErrorBlock();
    EXPECT_EQUAL(hal(Hwi_create)(INT_A, noteArgument, NULL, eb), NULL);
    EXPECT(Error_check(eb));
    hal(Hwi_delete)(&hwi);
    EXPECT(hwi == NULL && Hwi_module.dispatchTable[INT_A] == NULL);
    EXPECT_EQUAL(freeHeap(), HEAP_SIZE);

    params.priority = 0x40;
    hal(Hwi_create)(INT_A, noteArgument, &params, NULL);
    EXPECT_EQUAL(PRIORITY_OF(INT_A), 0x40);
}

/* Faults with r0 to r11 holding their own numbers. */
__attribute__((naked)) static void fault(void)
{
    __asm__(".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11\n mov r\\n, #\\n\n .endr\n udf #0");
}

static uint32_t expectedReturn;

static void checkFault(uint32_t *saved, uint32_t excReturn)
{
    for (int i = 0; i < 8; i++)
        EXPECT_EQUAL(saved[i], 4 + i);
    for (int i = 0; i < 4; i++)
        EXPECT_EQUAL(saved[8 + i], i);
    EXPECT_EQUAL(*(uint16_t *)saved[14], 0xDE00);
    EXPECT_EQUAL(excReturn, expectedReturn);
    EXPECT(Hwi_module.excActive[0]);
    note('f');
    System_exit(0);
}

CASE("a fault in a task calls the application's handler with all the registers")
{
    CONFIGURE(ti_sysbios_family_arm_m3_Hwi_excHandlerFunc__C, checkFault);
    expectedReturn = 0xFFFFFFFD;
    EXPECT_END(xdc(System_exitSpin__E), "f");
    fault();
}

CASE("so does a fault in a Hwi")
{
    CONFIGURE(ti_sysbios_family_arm_m3_Hwi_excHandlerFunc__C, checkFault);
    expectedReturn = 0xFFFFFFF1;
    newHwi(INT_A, fault, 0x40, 0);
    EXPECT_END(xdc(System_exitSpin__E), "f");
    Hwi_post(INT_A);
}

CASE("with no such handler, an interrupt that has no Hwi stops the program")
{
    Clock_start(newClock(noteArgument, 10, 0, 'c'));
    Hwi_enableInterrupt(INT_A);
    EXPECT_END(NULL, "");
    Hwi_post(INT_A);
}
