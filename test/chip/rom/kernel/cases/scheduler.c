/* The pieces of the two schedulers and of the dispatcher, which code in flash may put together in its own way. */
#include "harness.h"

static void blockItself(void)
{
    const unsigned taskKey = Task_disable();
    const unsigned hwiKey = Hwi_disable();
    Task_blockI(Task_self());
    Hwi_restore(hwiKey);
    note('b');
    Task_restore(taskKey);
    note('u');
}

CASE("Task_blockI takes effect at Task_restore, and Task_unblock at the next chance")
{
    Task_Handle task = newTask(blockItself, HIGHER, 0);
    EXPECT(task->mode == Task_Mode_BLOCKED && Task_module.curSet == (BIT(TESTER) | BIT(0)));
    const unsigned key = Task_disable();
    knl(Task_unblock__E)(task);
    EXPECT(task->mode == Task_Mode_READY && Task_module.workFlag);
    note('t');
    Task_restore(key);
    EXPECT_NOTES("btu");
    EXPECT(!Task_module.workFlag);

    task = newTask(blockItself, HIGHER, 0);
    Task_disable();
    const unsigned hwiKey = Hwi_disable();
    Task_unblockI(task, hwiKey);
    EXPECT_EQUAL(SPECIAL_REGISTER(basepri), INTERRUPTS_LOCKED);
    Hwi_restore(hwiKey);
    Task_enable();
    EXPECT_NOTES("bu");
}

CASE("Task_schedule and Task_restoreHwi switch tasks, and come back with interrupts locked")
{
    Task_disable();
    newTask(noteArgument, HIGHER, 'a');
    Hwi_disable();
    knl(Task_schedule__I)();
    EXPECT_NOTES("a");
    EXPECT(Task_module.locked && SPECIAL_REGISTER(basepri) == INTERRUPTS_LOCKED);

    newTask(noteArgument, HIGHER, 'b');
    knl(Task_restoreHwi__E)(true);
    EXPECT_NOTES("");
    knl(Task_restoreHwi__E)(false);
    EXPECT_NOTES("b");
    EXPECT(!Task_module.locked && SPECIAL_REGISTER(basepri) == INTERRUPTS_LOCKED);
}

CASE("Task_enter unlocks the scheduler and interrupts for a new task")
{
    Task_disable();
    Hwi_disable();
    knl(Task_enter__I)();
    EXPECT(!Task_module.locked && SPECIAL_REGISTER(basepri) == 0);
}

static void sleepLong(void)
{
    Task_sleep(100000);
    note('s');
}

static void pendLong(void)
{
    note('0' + Semaphore_pend(staticSemaphore, 100000));
}

CASE("the functions of time-outs end a wait")
{
    Task_Handle sleeper = newTask(sleepLong, HIGHER, 0);
    Task_Handle waiter = newTask(pendLong, HIGHER, 0);
    Swi_post(newSwi((void (*)())knl(Task_sleepTimeout__I), 1, (UArg)sleeper->pendElem));
    Swi_post(newSwi((void (*)())knl(Semaphore_pendTimeout__I), 1, (UArg)waiter->pendElem));
    EXPECT_NOTES("s0");
    EXPECT(lengthOf(&staticSemaphore->pendQ) == 0 && lengthOf(&Clock_module.clockQ) == 1);
}

static void noteLock(void)
{
    note('0' + SPECIAL_REGISTER(basepri) / INTERRUPTS_LOCKED);
}

CASE("Task_allBlockedFunction lets interrupts in for a moment, or for the idle functions if it is to run those")
{
    static void (*const functions[])(void) = { noteLock };
    CONFIGURE_LIST(ti_sysbios_knl_Idle_funcList__C, functions);
    Task_disable();
    Hwi_disable();
    Hwi_post(INT_STATIC);
    knl(Task_allBlockedFunction__I)();
    noteLock();
    CONFIGURE(ti_sysbios_knl_Task_allBlockedFunc__C, knl(Idle_run__E));
    knl(Task_allBlockedFunction__I)();
    noteLock();
    EXPECT_NOTES("H101");
}

static void startByCore(void)
{
    cc26xx(Timer_startup__E)();
    hal(Hwi_startup__E)();
    knl(Swi_startup__E)();
    knl(Task_startCore__E)(0);
}

static void replaceStart(void)
{
    BIOS_module.startFunc = startByCore;
}

CASE("Task_startCore starts the first task", .inMain = replaceStart)
{
    EXPECT_EQUAL(Task_self(), tester);
    EXPECT_EQUAL(SPECIAL_REGISTER(control), 2);
}

/* A context is the stack pointer of a thread that is not running. r4 to r11 and then its pc lie there. */

static void *mainContext, *otherContext;
static char otherStack[256] __attribute__((aligned(8)));

static void enterOther(void)
{
    note('e');
}

static void runOther(UArg arg0, UArg arg1)
{
    note(arg0);
    m3(TaskSupport_swap__E)(&otherContext, &mainContext);
    note(arg1);
}

static void leaveOther(void)
{
    note('x');
    knl(Task_SupportProxy_swap__E)(&otherContext, &mainContext);
}

static void runOtherToItsEnd(void *context)
{
    otherContext = context;
    EXPECT_WITHIN((char *)context - otherStack, sizeof otherStack - 64, sizeof otherStack - 36);
    EXPECT_EQUAL(((uintptr_t *)context)[8], m3(TaskSupport_glue));
    Hwi_disable();
    for (int i = 0; i < 2; i++) {
        m3(TaskSupport_swap__E)(&mainContext, &otherContext);
        note('.');
    }
    EXPECT_NOTES("ea.bx.");
}

CASE("a new context calls an entry function, the task's with its arguments, and an exit function")
{
    Task_Struct task = {
        .stack = otherStack, .stackSize = sizeof otherStack, .fxn = runOther, .arg0 = 'a', .arg1 = 'b',
    };
    runOtherToItsEnd((void *)m3(TaskSupport_start__E)(&task, enterOther, leaveOther, NULL));
    runOtherToItsEnd((void *)knl(Task_SupportProxy_start__E)(&task, enterOther, leaveOther, NULL));
    char *lastWord = otherStack + sizeof otherStack - 4;
    runOtherToItsEnd((void *)m3(TaskSupport_buildTaskStack)(lastWord, runOther, leaveOther, enterOther, 'a', 'b'));
    EXPECT_EQUAL(m3(TaskSupport_getStackAlignment__E)(), 8);
    EXPECT_EQUAL(knl(Task_SupportProxy_getStackAlignment__E)(), 8);
}

static void noteStack(void)
{
    note(isOnSystemStack() ? 'S' : 't');
}

static void switchAgain(void)
{
    ENTRY(ti_sysbios_family_xxx_Hwi_switchAndRunFunc)(noteStack);
    noteStack();
}

CASE("Hwi_switchAndRunFunc calls a function on the system stack, and nests")
{
    Hwi_disable();
    ENTRY(ti_sysbios_family_xxx_Hwi_switchAndRunFunc)(switchAgain);
    noteStack();
    EXPECT_NOTES("SSt");
}

/* Thread mode goes on where it was, but by PSP, and MSP is for interrupts from then on. */
static void checkStackSwitch(uintptr_t (*entry)())
{
    const uint32_t before = STACK_POINTER();
    entry(Hwi_module.isrStack);
    EXPECT_EQUAL(SPECIAL_REGISTER(control), 2);
    EXPECT_EQUAL(STACK_POINTER(), before);
    EXPECT_EQUAL(SPECIAL_REGISTER(msp), Hwi_module.isrStack);
    __asm__ volatile("msr msp, %0\n msr control, %1\n isb" : : "r"(before), "r"(0));
}

static void switchStacksInMain(void)
{
    checkStackSwitch(m3(Hwi_initStacks__E));
    checkStackSwitch(m3(Hwi_switchFromBootStack__E));
    checkStackSwitch(hal(Hwi_switchFromBootStack__E));
    checkStackSwitch(hal(Hwi_HwiProxy_switchFromBootStack__E));
    note('m');
}

CASE("the boot stack becomes a task's", .inMain = switchStacksInMain)
{
    EXPECT_NOTES("m");
}

static void postWhileLocked(void)
{
    Task_disable();
    Swi_disable();
    Swi_post(newSwi(noteStack, 1, 0));
    Swi_post(newSwi(noteArgument, 2, '2'));
    Hwi_disable();
}

CASE("Swi_run runs one Swi, and Swi_runLoop all, on the caller's stack; Swi_schedule and Swi_restoreHwi switch stacks")
{
    Task_disable();
    Swi_disable();
    Hwi_disable();
    knl(Swi_run__I)(staticSwi);
    EXPECT_NOTES("S");
    EXPECT(Swi_module.locked && Swi_self() == NULL && SPECIAL_REGISTER(basepri) == INTERRUPTS_LOCKED);

    postWhileLocked();
    knl(Swi_runLoop__I)();
    EXPECT_NOTES("2t");

    postWhileLocked();
    knl(Swi_schedule__I)();
    EXPECT_NOTES("2S");
    EXPECT(Swi_enabled());

    postWhileLocked();
    knl(Swi_restoreHwi__E)(true);
    EXPECT_NOTES("");
    knl(Swi_restoreHwi__E)(false);
    EXPECT_NOTES("2t");
    EXPECT(Swi_enabled() && SPECIAL_REGISTER(basepri) == INTERRUPTS_LOCKED);
}

static unsigned keys;

static void postBoth(UArg name)
{
    note(name);
    Swi_post(staticSwi);
    Task_setPri(inactiveTask, HIGHER);
}

static void dispatchByHand(void)
{
    const unsigned key = Hwi_disable();
    keys = m3(Hwi_dispatchC__I)(0x1234, 0, 0, NULL);
    Hwi_restore(key);
}

CASE("Hwi_dispatchC calls the Hwi and gives both schedulers' keys, for the dispatcher's second half")
{
    Hwi_Handle hwi = newHwi(INT_A, postBoth, 0x40, 'h');
    Hwi_plug(INT_A, dispatchByHand);
    Hwi_post(INT_A);
    EXPECT_NOTES("h");
    EXPECT(keys == 0 && hwi->irp == 0x1234 && Task_module.locked && Swi_module.locked);
    Hwi_post(INT_A);
    EXPECT_NOTES("h");
    EXPECT_EQUAL(keys, 0x101);

    Hwi_disable();
    m3(Hwi_doSwiRestore__I)(0x001);
    m3(Hwi_doTaskRestore__I)(0x100);
    EXPECT_NOTES("");
    m3(Hwi_doSwiRestore__I)(0x100);
    EXPECT_NOTES("S");
    m3(Hwi_doTaskRestore__I)(0x001);
    EXPECT_NOTES("T");
}

CASE("Hwi_return is a return from an exception")
{
    Hwi_plug(INT_STATIC, (void (*)(void))m3(Hwi_return));
    Hwi_post(INT_STATIC);
    EXPECT_EQUAL(SPECIAL_REGISTER(ipsr), 0);
    EXPECT_EQUAL(NVIC_ISPR(1), 0);
}

static void exitWithNote(void)
{
    note('r');
    System_exit(0);
}

CASE("Task_swapReturn is the second half of a switch")
{
    uintptr_t *context = (uintptr_t *)(otherStack + sizeof otherStack) - 9;
    context[8] = (uintptr_t)exitWithNote;
    EXPECT_END(xdc(System_exitSpin__E), "r");
    knl(Task_swapReturn)(NULL, &context);
}
