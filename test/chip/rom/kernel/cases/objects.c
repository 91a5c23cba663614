/* The steps of an object's life, which code that TI's tools generate in flash calls one by one. */
#include "harness.h"

typedef uintptr_t Entry();

static void *rubbish(void *object, size_t size)
{
    return memset(object, 0xA5, size);
}

CASE("parameters start as the defaults, or as a copy, and point to their own common part")
{
    Task_Params params, copy;
    Task_Params_init(rubbish(&params, sizeof params));
    EXPECT(params.size == sizeof params && params.self == &params && params.instance == &params.common);
    EXPECT(params.common.size == sizeof params.common && params.common.name == NULL);
    EXPECT(params.priority == 1 && params.stack == NULL && params.vitalTaskFlag);
    params.priority = 5;
    Task_Params__init(&copy, &params, sizeof copy, sizeof copy.common);
    EXPECT(copy.priority == 5 && copy.self == &copy && copy.instance == &copy.common);

    Hwi_Params hwi;
    Hwi_Params_init(&hwi);
    EXPECT(hwi.maskSetting == 4 && hwi.enableInt && hwi.eventId == -1 && hwi.priority == 0xFF && hwi.useDispatcher);
    GateMutex_Params gate;
    gates(GateMutex_Params__init__S)(&gate, NULL, sizeof gate, sizeof gate.common);
    EXPECT(gate.size == sizeof gate && gate.self == &gate);
}

typedef struct { const void *fxns; int value; const char *name; } Thing;
typedef PARAMS(int value;) Thing_Params;
static Queue_Struct things = EMPTY_QUEUE(things);
static const Thing_Params thingDefaults = {
    .size = sizeof(Thing_Params), .instance = (IInstance_Params *)&thingDefaults.common, .value = 7,
    .common = { sizeof(IInstance_Params) },
};
static const Core_ObjDesc thingDesc = {
    .fxns = &things, .created = &things, .align = 4, .nameOffset = offsetof(Thing, name),
    .size = sizeof(Queue_Elem) + sizeof(Thing), .defaults = &thingDefaults, .paramsSize = sizeof(Thing_Params),
};

static void finalizeThing(Thing *thing, int status)
{
    note(thing->value);
    note(status < 0 ? '-' : '0' + status);
}

CASE("Core makes the objects of a module in flash: cleared, named and listed")
{
    Thing_Params params, resolved;
    Memory_free(NULL, Memory_valloc(NULL, 64, 0, 0xA5, NULL), 64);
    Thing *plain = Core_createObject(&thingDesc, NULL, &resolved, NULL, 0, NULL);
    EXPECT(plain->fxns == &things && plain->value == 0 && plain->name == NULL && resolved.value == 7);

    Core_assignParams(&params, &thingDefaults, sizeof params, sizeof params.common);
    params.value = 8;
    params.instance->name = "name";
    Thing *named = Core_createObject(&thingDesc, NULL, &resolved, &params, 0, NULL);
    EXPECT(named->name == params.common.name && resolved.value == 8 && resolved.instance == &resolved.common);
    EXPECT(things.next + 1 == (void *)plain && things.prev + 1 == (void *)named);

    plain->value = 'p';
    named->value = 'n';
    Core_deleteObject(&thingDesc, plain, finalizeThing, 2, false);
    Core_deleteObject(&thingDesc, named, NULL, -1, false);
    EXPECT_NOTES("p2");
    EXPECT(lengthOf(&things) == 0 && freeHeap() == HEAP_SIZE);
}

CASE("Core constructs objects in place, and does not list them")
{
    Thing_Params resolved;
    Thing thing;
    EXPECT_EQUAL(Core_constructObject(&thingDesc, rubbish(&thing, sizeof thing), &resolved, NULL, 0, NULL), &thing);
    EXPECT(thing.fxns == &things && thing.value == 0 && thing.name == NULL && resolved.value == 7);
    thing.value = 'c';
    xdc(Core_destructObject__I)(&thingDesc, &thing, finalizeThing, 1, true);

    EXPECT_EQUAL(Core_createObject(&thingDesc, rubbish(&thing, sizeof thing), &resolved, NULL, 0, NULL), &thing);
    thing.value = 'd';
    Core_deleteObject(&thingDesc, &thing, finalizeThing, 0, true);
    EXPECT_NOTES("c1d0");
    EXPECT(lengthOf(&things) == 0 && freeHeap() == HEAP_SIZE);
}

CASE("a label has an object's module and its name")
{
    extern const char *const xdc_runtime_Text_nameUnknown__C;
    const Types_SysFxns *modules[] = { &HeapMem_fxns.sys, &GateHwi_fxns.sys, &GateMutex_fxns.sys };
    Types_Label label;
    for (unsigned i = 0; i < COUNT(modules); i++) {
        EXPECT_EQUAL(modules[i]->label(&things, rubbish(&label, sizeof label)), &label);
        EXPECT(label.handle == &things && label.modId == modules[i]->id && !label.named);
        EXPECT_EQUAL(label.iname, xdc_runtime_Text_nameUnknown__C);
    }
    xdc(Core_assignLabel__I)(&label, "name", true);
    EXPECT(label.named && strcmp(label.iname, "name") == 0);

    extern const char *const xdc_runtime_Text_nameEmpty__C, *const xdc_runtime_Text_nameStatic__C;
    xdc(Core_assignLabel__I)(&label, NULL, true);
    EXPECT_EQUAL(label.iname, xdc_runtime_Text_nameEmpty__C);
    CONFIGURE(xdc_runtime_Text_isLoaded__C, false);
    xdc(Core_assignLabel__I)(&label, Text_ropeText(1), true);
    EXPECT_EQUAL(label.iname, xdc_runtime_Text_nameStatic__C);
}

CASE("Object_get indexes a module's static objects, or an array of them")
{
    extern Task_Struct ti_sysbios_knl_Task_Object__table__V[];
    CONFIGURE(ti_sysbios_knl_Queue_Object__table__C, &things);
    CONFIGURE(ti_sysbios_knl_Queue_Object__count__C, 2);
    const struct { Entry *get; void *table; size_t size; } modules[] = {
        { knl(Task_Object__get__S), ti_sysbios_knl_Task_Object__table__V, sizeof(Task_Struct) },
        { knl(Swi_Object__get__S), Swi_table, sizeof(Swi_Struct) },
        { m3(Hwi_Object__get__S), Hwi_table, sizeof(Hwi_Struct) },
        { knl(Mailbox_Object__get__S), staticMailbox, sizeof(Mailbox_Struct) },
        { knl(Queue_Object__get__S), &things, sizeof(Queue_Struct) },
        { heaps(HeapMem_Object__get__S), Memory_defaultHeap, sizeof(HeapMem_Struct) },
    };
    for (unsigned i = 0; i < COUNT(modules); i++) {
        EXPECT_EQUAL(modules[i].get(NULL, 1), modules[i].table + modules[i].size);
        EXPECT_EQUAL(modules[i].get(0x1000, 3), 0x1000 + 3 * modules[i].size);
    }
}

CASE("each module's generic delete frees what was created")
{
    const struct { int intNum; Hwi_FuncPtr fxn; } a = { INT_A, noteArgument }, b = { INT_B, noteArgument };
    struct { void *object; Entry *destroy; } objects[] = {
        { Task_create(noteFirstArgument, NULL, NULL), knl(Task_Object__delete__S) },
        { Swi_create(noteFirstArgument, NULL, NULL), knl(Swi_Object__delete__S) },
        { Clock_create(noteArgument, 1, NULL, NULL), knl(Clock_Object__delete__S) },
        { Queue_create(NULL, NULL), knl(Queue_Object__delete__S) },
        { Semaphore_create(0, NULL, NULL), knl(Semaphore_Object__delete__S) },
        { Mailbox_create(4, 4, NULL, NULL), knl(Mailbox_Object__delete__S) },
        { GateMutex_fxns.sys.create(NULL, 0, NULL, NULL, 0, NULL), gates(GateMutex_Object__delete__S) },
        { (void *)m3(Hwi_Object__create__S)(NULL, 0, &a, NULL, 0, NULL), m3(Hwi_Object__delete__S) },
        { (void *)hal(Hwi_HwiProxy_Object__create__S)(NULL, 0, &b, NULL, 0, NULL), hal(Hwi_HwiProxy_delete) },
        { (void *)hal(Hwi_create)(INT_C, noteArgument, NULL, NULL), hal(Hwi_Object__delete__S) },
    };
    EXPECT_EQUAL(Hwi_module.dispatchTable[INT_A], objects[7].object);
    EXPECT_EQUAL(Hwi_module.dispatchTable[INT_B], objects[8].object);
    for (unsigned i = 0; i < COUNT(objects); i++) {
        const size_t before = freeHeap();
        objects[i].destroy(&objects[i].object);
        EXPECT(objects[i].object == NULL && freeHeap() > before);
    }
    EXPECT_EQUAL(freeHeap(), HEAP_SIZE);
    EXPECT_EQUAL(lengthOf(&Clock_module.clockQ), 1);
    EXPECT_EQUAL(Task_module.curSet, BIT(TESTER) | BIT(0));
}

CASE("each module's generic destruct undoes a construct")
{
    static Mailbox_Struct mailbox;
    static GateMutex_Struct gate;
    Mailbox_construct(&mailbox, 4, 4, NULL, NULL);
    GateMutex_construct(&gate, NULL);
    knl(Task_Object__destruct__S)(newTask(noteArgument, LOWER, 't'));
    knl(Swi_Object__destruct__S)(newSwi(noteArgument, 1, 's'));
    m3(Hwi_Object__destruct__S)(newHwi(INT_A, noteArgument, 0x40, 'h'));
    knl(Clock_Object__destruct__S)(newClock(noteArgument, 1, 0, 'c'));
    knl(Semaphore_Object__destruct__S)(newSemaphore(0, Semaphore_Mode_BINARY));
    knl(Queue_Object__destruct__S)(&things);
    knl(Mailbox_Object__destruct__S)(&mailbox);
    gates(GateMutex_Object__destruct__S)(&gate);
    Hwi_post(INT_A);
    letOthersRun();
    EXPECT_NOTES("");
    EXPECT(freeHeap() == HEAP_SIZE && lengthOf(&Clock_module.clockQ) == 1);
}

/* Instance_init is given cleared memory, and returns 0 or the status with which Instance_finalize is to undo it. */

CASE("a task, by Instance_init and Instance_finalize")
{
    static Task_Struct task;
    Task_Params params;
    Task_Params_init(&params);
    params.priority = HIGHER;
    params.arg0 = 't';
    EXPECT_EQUAL(knl(Task_Instance_init__E)(&task, noteArgument, &params, NULL), 0);
    EXPECT_NOTES("t");
    knl(Task_Instance_finalize__E)(&task, 0);
    EXPECT_EQUAL(freeHeap(), HEAP_SIZE);

    params.stackSize = 2 * HEAP_SIZE;
    EXPECT_EQUAL(knl(Task_Instance_init__E)(&task, noteArgument, &params, newErrorBlock()), 1);
    knl(Task_Instance_finalize__E)(&task, 1);
    EXPECT(freeHeap() == HEAP_SIZE && Task_module.vitalTasks == 3);
}

CASE("a Swi and a Clock, by Instance_init and Instance_finalize")
{
    static Swi_Struct swi;
    Swi_Params swiParams;
    Swi_Params_init(&swiParams);
    swiParams.arg0 = 's';
    EXPECT_EQUAL(knl(Swi_Instance_init__E)(&swi, noteArgument, &swiParams, NULL), 0);

    static Clock_Struct clock;
    Clock_Params clockParams;
    Clock_Params_init(&clockParams);
    clockParams.arg = (UArg)&swi;
    clockParams.startFlag = true;
    knl(Clock_Instance_init__E)(&clock, Swi_post, 10, &clockParams);
    letOthersRun();
    EXPECT_NOTES("s");
    knl(Clock_Instance_finalize__E)(&clock);
    knl(Swi_Instance_finalize__E)(&swi, 0);
    EXPECT_EQUAL(lengthOf(&Clock_module.clockQ), 1);
}

CASE("both kinds of Hwi, by Instance_init and Instance_finalize")
{
    static Hwi_Struct hwi, second;
    Hwi_Params params;
    Hwi_Params_init(&params);
    params.arg = 'm';
    EXPECT_EQUAL(m3(Hwi_Instance_init__E)(&hwi, INT_A, noteArgument, &params, NULL), 0);
    EXPECT_EQUAL(m3(Hwi_Instance_init__E)(&second, INT_A, noteArgument, &params, newErrorBlock()), 1);
    m3(Hwi_Instance_finalize__E)(&second, 1);
    Hwi_post(INT_A);
    m3(Hwi_Instance_finalize__E)(&hwi, 0);

    Hwi_Handle proxy = (Hwi_Handle)hal(Hwi_HwiProxy_create)(INT_A, noteArgument, NULL, NULL);
    EXPECT_EQUAL(Hwi_module.dispatchTable[INT_A], proxy);
    Hwi_delete(&proxy);

    static HalHwi_Struct portable;
    extern const HalHwi_Params ti_sysbios_hal_Hwi_Object__PARAMS__C;
    HalHwi_Params halParams;
    Core_assignParams(&halParams, &ti_sysbios_hal_Hwi_Object__PARAMS__C, sizeof halParams, sizeof halParams.common);
    halParams.arg = 'p';
    EXPECT_EQUAL(hal(Hwi_Instance_init__E)(&portable, INT_A, noteArgument, &halParams, NULL), 0);
    Hwi_post(INT_A);
    hal(Hwi_Instance_finalize__E)(&portable, 0);
    Hwi_post(INT_A);
    EXPECT_NOTES("mp");
    EXPECT_EQUAL(freeHeap(), HEAP_SIZE);
}

CASE("a queue, a semaphore, a mutex and a mailbox, by Instance_init and Instance_finalize")
{
    Queue_Struct queue = { 0 };
    knl(Queue_Instance_init__E)(&queue, NULL);
    EXPECT(queue.next == &queue && queue.prev == &queue);

    static Semaphore_Struct semaphore;
    Semaphore_Params params;
    Semaphore_Params_init(&params);
    knl(Semaphore_Instance_init__E)(&semaphore, 2, &params);
    EXPECT(semaphore.count == 2 && lengthOf(&semaphore.pendQ) == 0);
    knl(Semaphore_Instance_finalize__E)(&semaphore);

    static GateMutex_Struct gate;
    gates(GateMutex_Instance_init__E)(&gate, NULL);
    EXPECT(gate.sem.count == 1 && gate.sem.mode == Semaphore_Mode_COUNTING && lengthOf(&gate.sem.pendQ) == 0);
    gates(GateMutex_Instance_finalize__E)(&gate);

    static Mailbox_Struct mailbox;
    Mailbox_Params mailboxParams;
    Mailbox_Params_init(&mailboxParams);
    EXPECT_EQUAL(knl(Mailbox_Instance_init__E)(&mailbox, 4, 3, &mailboxParams, NULL), 0);
    EXPECT_EQUAL(lengthOf(&mailbox.freeQue), 3);
    knl(Mailbox_Instance_finalize__E)(&mailbox, 0);
    EXPECT_EQUAL(freeHeap(), HEAP_SIZE);
}

CASE("postInit finishes an object that the configuration has laid out")
{
    static char stack[256] __attribute__((aligned(8)));
    static Task_Struct task = {
        .qElem = EMPTY_QUEUE(task.qElem), .priority = HIGHER, .mask = BIT(HIGHER), .mode = Task_Mode_INACTIVE,
        .stack = stack, .stackSize = sizeof stack, .fxn = noteFirstArgument, .arg0 = 't',
    };
    EXPECT_EQUAL(knl(Task_postInit__I)(&task, NULL), 0);

    static Hwi_Struct hwi = { .arg = 'h', .fxn = noteArgument, .irp = 3, .priority = 0x40, .intNum = INT_A };
    EXPECT_EQUAL(m3(Hwi_postInit__I)(&hwi, NULL), 0);
    Hwi_post(INT_A);

    EXPECT_EQUAL(knl(Swi_postInit__I)(staticSwi, NULL), 0);
    Swi_post(staticSwi);
    EXPECT_NOTES("thS");

    static char slots[3][24] __attribute__((aligned(8)));
    static Mailbox_Struct mailbox = { .numMsgs = 3, .allocBuf = slots, .freeQue = EMPTY_QUEUE(mailbox.freeQue) };
    EXPECT_EQUAL(knl(Mailbox_postInit__I)(&mailbox, sizeof slots[0]), 0);
    EXPECT(mailbox.freeQue.next == (void *)slots[0] && mailbox.freeQue.prev == (void *)slots[2]);

    CONFIGURE(ti_sysbios_rom_ROM_ti_sysbios_family_arm_cc26xx_Timer_initDevice__I, Semaphore_post);
    Semaphore_Handle initialisations = newSemaphore(0, Semaphore_Mode_COUNTING);
    EXPECT_EQUAL(cc26xx(Timer_postInit__I)(initialisations, NULL), 0);
    EXPECT_EQUAL(Semaphore_getCount(initialisations), 1);
}

CASE("a task, a Swi or a mailbox is not made if the Error_Block holds an error already")
{
    Error_Block eb;
    Error_init(&eb);
    eb.id = E_MEMORY;
    EXPECT_EQUAL(Task_create(noteFirstArgument, NULL, &eb), NULL);
    EXPECT_EQUAL(Swi_create(noteFirstArgument, NULL, &eb), NULL);
    EXPECT_EQUAL(Mailbox_create(4, 1, NULL, &eb), NULL);
    EXPECT(Semaphore_create(0, NULL, &eb) != NULL);
    letOthersRun();
    EXPECT_NOTES("");
}
