#include "harness.h"

static Swi_Handle swi;

static void checkSurroundings(UArg arg0, UArg arg1)
{
    EXPECT_EQUAL(arg0, 11);
    EXPECT_EQUAL(arg1, 22);
    EXPECT_EQUAL(Swi_self(), swi);
    EXPECT_EQUAL(Task_self(), tester);
    EXPECT_EQUAL(BIOS_getThreadType(), BIOS_ThreadType_Swi);
    EXPECT_EQUAL(SPECIAL_REGISTER(ipsr), 0);
    EXPECT_EQUAL(SPECIAL_REGISTER(basepri), 0);
    EXPECT_EQUAL(STACK_POINTER() % 8, 0);
    EXPECT(isOnSystemStack());
    EXPECT(Swi_enabled() && Task_module.locked && !swi->posted);
    note('s');
}

CASE("a Swi runs in thread mode on the system stack, whether a task or a Hwi posts it")
{
    Swi_Params params;
    Swi_Params_init(&params);
    params.arg0 = 11;
    params.arg1 = 22;
    swi = Swi_create(checkSurroundings, &params, NULL);
    EXPECT_EQUAL(swi->priority, SWI_PRIORITIES - 1);
    EXPECT_EQUAL(swi->mask, BIT(SWI_PRIORITIES - 1));
    EXPECT_EQUAL(swi->readyQ, &Swi_readyQ[SWI_PRIORITIES - 1]);
    Swi_post(swi);
    EXPECT_NOTES("s");
    newHwi(INT_A, Swi_post, 0x40, (UArg)swi);
    Hwi_post(INT_A);
    EXPECT_NOTES("s");
    EXPECT_EQUAL(BIOS_getThreadType(), BIOS_ThreadType_Task);
    EXPECT(!isOnSystemStack() && !Task_module.locked);
    EXPECT_EQUAL(Swi_self(), NULL);
    Swi_delete(&swi);
    EXPECT_EQUAL(swi, NULL);
    EXPECT_EQUAL(freeHeap(), HEAP_SIZE);
}

CASE("posted Swis run by priority and then in order, once each, at the outermost Swi_restore")
{
    Swi_Handle swis[] = {
        newSwi(noteArgument, 0, 'd'), newSwi(noteArgument, 2, 'b'),
        newSwi(noteArgument, 7, 'a'), newSwi(noteArgument, 2, 'c'),
    };
    const unsigned outer = Swi_disable();
    const unsigned inner = Swi_disable();
    EXPECT(outer == false && inner == true && !Swi_enabled());
    for (unsigned i = 0; i < 2 * COUNT(swis); i++)
        Swi_post(swis[i % COUNT(swis)]);
    Swi_restore(inner);
    EXPECT_NOTES("");
    EXPECT(swis[0]->posted);
    Swi_restore(outer);
    EXPECT_NOTES("abcd");
    EXPECT_EQUAL(Swi_module.curSet, 0);
    Swi_destruct(swis[0]);
}

static Swi_Handle lower, equal, higher;

static void postAll(void)
{
    Swi_post(lower);
    Swi_post(equal);
    Swi_post(higher);
}

static void postAllBetweenNotes(UArg fromHwi)
{
    note('(');
    if (fromHwi)
        Hwi_post(INT_A);
    else
        postAll();
    EXPECT_EQUAL(Swi_self(), swi);
    EXPECT_EQUAL(BIOS_getThreadType(), BIOS_ThreadType_Swi);
    note(')');
}

CASE("only a Swi of higher priority preempts another, whether that or a Hwi posts it")
{
    lower = newSwi(noteArgument, 1, 'l');
    equal = newSwi(noteArgument, 2, 'e');
    higher = newSwi(noteArgument, 3, 'h');
    newHwi(INT_A, postAll, 0x40, 0);
    for (UArg fromHwi = false; fromHwi <= true; fromHwi++) {
        swi = newSwi(postAllBetweenNotes, 2, fromHwi);
        Swi_post(swi);
        EXPECT_NOTES("(h)el");
    }
}

static void postItself(void)
{
    static int runs;
    note('(');
    if (++runs < 3)
        Swi_post(Swi_self());
    note(')');
}

CASE("a Swi that posts itself runs again afterwards")
{
    Swi_post(newSwi(postItself, 1, 0));
    EXPECT_NOTES("()()()");
}

static void noteTrigger(void)
{
    note('0' + Swi_getTrigger());
}

static Swi_Handle withTrigger(void (*fxn)(), unsigned priority, unsigned trigger)
{
    Swi_Params params;
    Swi_Params_init(&params);
    params.priority = priority;
    params.trigger = trigger;
    return Swi_create(fxn, &params, NULL);
}

CASE("a Swi is told its trigger, which then starts afresh")
{
    swi = withTrigger(noteTrigger, 1, 0);
    const unsigned key = Swi_disable();
    Swi_or(swi, 1);
    Swi_or(swi, 4);
    Swi_restore(key);
    Swi_inc(swi);
    Swi_post(swi);
    EXPECT_NOTES("510");

    swi = withTrigger(noteTrigger, 1, 3);
    for (int round = 0; round < 2; round++) {
        Swi_andn(swi, 2);
        note('.');
        Swi_dec(swi);
    }
    Swi_post(swi);
    EXPECT_NOTES(".0.03");
}

static void noteTriggerAroundPost(void)
{
    noteTrigger();
    Swi_or(higher, 2);
    noteTrigger();
}

CASE("a preempted Swi keeps its trigger")
{
    higher = withTrigger(noteTrigger, 2, 0);
    Swi_or(withTrigger(noteTriggerAroundPost, 1, 0), 7);
    EXPECT_NOTES("727");
}

CASE("Swi_disable holds back a Swi that a Hwi posts, and the clock")
{
    newHwi(INT_A, Swi_post, 0x40, (UArg)staticSwi);
    Clock_start(newClock(noteArgument, 50, 0, 'c'));
    const unsigned key = Swi_disable();
    Hwi_post(INT_A);
    spinFor(100);
    EXPECT_NOTES("");
    Swi_restore(key);
    EXPECT_NOTES("cS");
}

static void noteLock(void)
{
    note('0' + SPECIAL_REGISTER(basepri) / INTERRUPTS_LOCKED);
}

CASE("a Swi that is posted with interrupts locked lets them in")
{
    const unsigned key = Hwi_disable();
    Swi_post(newSwi(noteLock, 1, 0));
    noteLock();
    Hwi_restore(key);
    EXPECT_NOTES("00");
}

static void postInMain(void)
{
    Swi_post(staticSwi);
    Hwi_post(INT_STATIC);
    newTask(noteArgument, HIGHER, 't');
    EXPECT(!Swi_enabled());
    note('m');
}

CASE("what main posts waits for BIOS_start: Hwis run, then Swis, then tasks", .inMain = postInMain)
{
    EXPECT_NOTES("mHSt");
}

CASE("a Swi for which there is no memory is not created")
{
    exhaustHeap(48);
    Error_Block *eb = newErrorBlock();
    EXPECT_EQUAL(Swi_create(noteFirstArgument, NULL, eb), NULL);
    EXPECT_EQUAL(eb->id, E_MEMORY);
}
