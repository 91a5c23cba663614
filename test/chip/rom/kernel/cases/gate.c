#include "harness.h"

enum { BLOCKING = 1, PREEMPTING };

static GateMutex_Handle gate;

static void passThrough(UArg name)
{
    const IArg key = GateMutex_enter(gate);
    EXPECT_EQUAL(gate->owner, Task_self());
    note(name);
    GateMutex_leave(gate, key);
}

CASE("a mutex lets its owner in again, and others after its last leave, in the order that they came")
{
    gate = GateMutex_create(NULL, NULL);
    const IArg outer = GateMutex_enter(gate);
    const IArg inner = GateMutex_enter(gate);
    EXPECT(outer == 0 && inner == 1);
    newTask(passThrough, HIGHER, 'a');
    newTask(passThrough, HIGHEST, 'b');
    EXPECT_EQUAL(tester->priority, TESTER);
    GateMutex_leave(gate, inner);
    note('t');
    GateMutex_leave(gate, outer);
    EXPECT_NOTES("tab");
    EXPECT(gate->owner == NULL && gate->sem.count == 1);
    GateMutex_delete(&gate);
    EXPECT(gate == NULL && freeHeap() == HEAP_SIZE);
}

static void useGateInMain(void)
{
    static GateMutex_Struct constructed;
    gate = &constructed;
    GateMutex_construct(gate, NULL);
    passThrough('m');
}

CASE("main may pass through a mutex", .inMain = useGateInMain)
{
    EXPECT(gate->fxns == &GateMutex_fxns && gate->sem.count == 1);
    const IArg key = bios(RtsGateProxy_enter__E)(gate);
    newTask(passThrough, HIGHER, 'a');
    note('t');
    bios(RtsGateProxy_leave__E)(gate, key);
    EXPECT_NOTES("mta");
    GateMutex_destruct(gate);
}

CASE("a GateHwi locks interrupts out, and so does the system's gate")
{
    void *hwiGate = GateHwi_fxns.sys.create(NULL, 0, NULL, NULL, 0, NULL);
    EXPECT_EQUAL(*(void **)hwiGate, &GateHwi_fxns);
    const IArg outer = GateHwi_fxns.enter(hwiGate);
    Hwi_post(INT_STATIC);
    Gate_leaveSystem(Gate_enterSystem());
    note('t');
    GateHwi_fxns.leave(hwiGate, outer);
    EXPECT_NOTES("tH");

    const IArg key = xdc(System_Module_GateProxy_enter__E)(hwiGate);
    Hwi_post(INT_STATIC);
    note('t');
    xdc(System_Module_GateProxy_leave__E)(hwiGate, key);
    EXPECT_NOTES("tH");

    gates(GateHwi_Instance_init__E)(hwiGate, NULL);
    GateHwi_fxns.sys.destroy(&hwiGate);
    EXPECT(hwiGate == NULL && freeHeap() == HEAP_SIZE);
}

CASE("gates say whether they block, and whether they let other threads run")
{
    EXPECT_EQUAL(GateMutex_fxns.query(BLOCKING), true);
    EXPECT_EQUAL(GateMutex_fxns.query(PREEMPTING), true);
    EXPECT_EQUAL(GateHwi_fxns.query(BLOCKING), false);
    EXPECT_EQUAL(GateHwi_fxns.query(PREEMPTING), false);
}
