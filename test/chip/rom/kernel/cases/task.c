#include "harness.h"

extern Queue_Struct ti_sysbios_knl_Task_Module__root__V;
#define createdTasks (&ti_sysbios_knl_Task_Module__root__V)

static Task_Params paramsWith(int priority, UArg arg0)
{
    Task_Params params;
    Task_Params_init(&params);
    params.priority = priority;
    params.arg0 = arg0;
    return params;
}

static Task_Handle create(void (*fxn)(), int priority, UArg arg0)
{
    const Task_Params params = paramsWith(priority, arg0);
    return Task_create(fxn, &params, NULL);
}

CASE("a new task preempts only if its priority is higher")
{
    newTask(noteArgument, LOWEST, 'l');
    newTask(noteArgument, LOWER, 'm');
    newTask(noteArgument, TESTER, 'e');
    newTask(noteArgument, HIGHER, 'h');
    EXPECT_NOTES("h");
    letOthersRun();
    EXPECT_NOTES("eml");
}

static void checkSurroundings(UArg arg0, UArg arg1)
{
    EXPECT_EQUAL(arg0, 0x12345678);
    EXPECT_EQUAL(arg1, 0x9ABCDEF0);
    EXPECT_EQUAL(Task_self()->env, 0xE0E0);
    EXPECT_EQUAL(BIOS_getThreadType(), BIOS_ThreadType_Task);
    EXPECT_EQUAL(SPECIAL_REGISTER(basepri), 0);
    EXPECT_EQUAL(SPECIAL_REGISTER(control), 2);
    EXPECT_EQUAL(STACK_POINTER() % 8, 0);
    EXPECT(STACK_POINTER() - (uintptr_t)Task_self()->stack < Task_self()->stackSize);
    EXPECT(!Task_module.locked && Swi_enabled());
    note('t');
}

CASE("a task starts on its own stack, with its arguments and with nothing locked")
{
    Task_Params params = paramsWith(HIGHER, 0x12345678);
    params.arg1 = 0x9ABCDEF0;
    params.env = (void *)0xE0E0;
    Task_create(checkSurroundings, &params, NULL);
    EXPECT_NOTES("t");
    EXPECT_EQUAL(Task_self(), tester);
}

CASE("a task's defaults, and the fields that debuggers read")
{
    const size_t before = freeHeap();
    Task_Handle task = Task_create(noteFirstArgument, NULL, NULL);
    EXPECT_EQUAL(before - freeHeap(), 88 + TASK_STACK_SIZE);
    EXPECT_EQUAL(task->priority, 1);
    EXPECT_EQUAL(task->mask, BIT(1));
    EXPECT_EQUAL(task->mode, Task_Mode_READY);
    EXPECT_EQUAL(task->readyQ, &Task_readyQ[1]);
    EXPECT_EQUAL(task->stackSize, TASK_STACK_SIZE);
    EXPECT_EQUAL(task->fxn, noteFirstArgument);
    EXPECT_EQUAL(task->pendElem, NULL);
    EXPECT_EQUAL(task->vitalTaskFlag, true);
    EXPECT_EQUAL(Task_module.curSet, BIT(TESTER) | BIT(1) | BIT(0));
    EXPECT_EQUAL(Task_module.curQ, &Task_readyQ[TESTER]);
    EXPECT_EQUAL(tester->mode, Task_Mode_READY);
    EXPECT_EQUAL(createdTasks->next + 1, task);
    newTask(noteArgument, LOWER, 0);
    EXPECT_EQUAL(lengthOf(createdTasks), 1);
}

static void yieldTwice(UArg name)
{
    for (int turn = 0; turn < 2; turn++) {
        note(name);
        Task_yield();
    }
}

CASE("Task_yield goes round the tasks of one priority")
{
    newTask(noteArgument, LOWER, 'l');
    Task_yield();
    EXPECT_NOTES("");
    newTask(yieldTwice, TESTER, 'a');
    newTask(yieldTwice, TESTER, 'b');
    yieldTwice('t');
    EXPECT_NOTES("tabtab");
}

CASE("a preempted task stays ahead of its equals")
{
    newTask(noteArgument, TESTER, 'e');
    newTask(noteArgument, HIGHER, 'h');
    note('t');
    Task_yield();
    EXPECT_NOTES("hte");
}

CASE("Task_sleep lasts for its ticks")
{
    static const uint32_t lengths[] = { 1, 2, 3, 10, 1000, 100000 };
    for (unsigned i = 0; i < COUNT(lengths); i++) {
        const uint32_t start = Clock_getTicks();
        Task_sleep(lengths[i]);
        EXPECT_ELAPSED(start, lengths[i]);
    }
    EXPECT_EQUAL(tester->pendElem, NULL);
    EXPECT_EQUAL(lengthOf(&Clock_module.clockQ), 1);
}

CASE("Task_sleep of 0 lets no other task run")
{
    newTask(noteArgument, TESTER, 'e');
    Task_sleep(0);
    EXPECT_NOTES("");
}

static void sleepByName(UArg name)
{
    Task_sleep(200 * (name - '0'));
    note(name);
}

CASE("sleepers wake in the order of their times")
{
    newTask(sleepByName, HIGHEST, '3');
    Task_Handle sleeper = newTask(sleepByName, HIGHER, '1');
    newTask(sleepByName, LOWEST, '2');
    EXPECT_EQUAL(Task_getMode(sleeper), Task_Mode_BLOCKED);
    EXPECT_EQUAL(sleeper->pendElem->qElem.next, sleeper->pendElem);
    EXPECT_EQUAL(sleeper->pendElem->task, sleeper);
    EXPECT_EQUAL(sleeper->pendElem->clock->timeout, 200);
    EXPECT(sleeper->pendElem->clock->active);
    Task_sleep(1000);
    EXPECT_NOTES("123");
}

CASE("a sleeper preempts a busy task")
{
    newTask(sleepByName, HIGHER, '1');
    newTask(sleepByName, TESTER, '2');
    Task_yield();
    spinFor(600);
    EXPECT_NOTES("1");
    Task_yield();
    EXPECT_NOTES("2");
}

CASE("Task_disable nests, and holds a switch back until the outermost Task_restore")
{
    const unsigned outer = Task_disable();
    const unsigned inner = Task_disable();
    EXPECT_EQUAL(outer, false);
    EXPECT_EQUAL(inner, true);
    newTask(noteArgument, HIGHER, 'a');
    newTask(noteArgument, HIGHEST, 'b');
    Task_restore(inner);
    EXPECT_NOTES("");
    Task_restore(outer);
    EXPECT_NOTES("ba");

    Task_disable();
    Task_disable();
    newTask(noteArgument, HIGHER, 'c');
    Task_enable();
    EXPECT_NOTES("c");
}

CASE("Task_disable holds a sleeper back, but not Hwis or Swis")
{
    newTask(sleepByName, HIGHER, '1');
    const unsigned key = Task_disable();
    Swi_post(staticSwi);
    Hwi_post(INT_STATIC);
    spinFor(300);
    EXPECT_NOTES("SH");
    Task_restore(key);
    EXPECT_NOTES("1");
}

CASE("the scheduler follows a change of priority that the application makes in its state")
{
    Task_Handle raised = newTask(noteArgument, LOWEST, 'r');
    EXPECT_EQUAL(Task_setPri(raised, HIGHER), LOWEST);
    EXPECT_NOTES("r");

    newTask(noteArgument, LOWER, 'a');
    newTask(noteArgument, LOWEST, 'b');
    Task_setPri(tester, LOWEST);
    EXPECT_NOTES("a");
    Task_yield();
    EXPECT_NOTES("b");

    Task_Handle sleeper = newTask(sleepByName, HIGHER, '1');
    Task_setPri(tester, TESTER);
    Task_setPri(sleeper, LOWER);
    spinFor(300);
    EXPECT_NOTES("");
    letOthersRun();
    EXPECT_NOTES("1");
}

CASE("a task of priority -1 does not run until it is given another")
{
    Task_Handle task = newTask(noteArgument, -1, 'i');
    letOthersRun();
    EXPECT_NOTES("");
    EXPECT_EQUAL(task->mode, Task_Mode_READY);
    EXPECT_EQUAL(task->mask, 0);
    EXPECT_EQUAL(task->readyQ, &Task_module.inactiveQ);
    EXPECT_EQUAL(lengthOf(&Task_module.inactiveQ), 2);
    Task_setPri(task, HIGHER);
    Task_setPri(inactiveTask, HIGHER);
    EXPECT_NOTES("iT");
}

CASE("a sleeper whose priority becomes -1 stays out when it wakes")
{
    Task_Handle task = newTask(sleepByName, HIGHER, '1');
    Task_setPri(task, -1);
    Task_sleep(300);
    EXPECT_NOTES("");
    Task_setPri(task, HIGHER);
    EXPECT_NOTES("1");
}

static void exitEarly(void)
{
    note('x');
    Task_exit();
}

CASE("a task ends by returning or by Task_exit")
{
    Task_Handle returned = create(noteArgument, HIGHER, 'r');
    Task_Handle exited = newTask(exitEarly, HIGHER, 0);
    letOthersRun();
    EXPECT_NOTES("rx");
    EXPECT_EQUAL(returned->mode, Task_Mode_TERMINATED);
    EXPECT_EQUAL(exited->mode, Task_Mode_TERMINATED);
    EXPECT_EQUAL(returned->qElem.next, returned);
    EXPECT_EQUAL(lengthOf(&Task_module.terminatedQ), 0);
    EXPECT_EQUAL(Task_module.curSet, BIT(TESTER) | BIT(0));
    EXPECT_EQUAL(Task_module.vitalTasks, 3);
}

static void pendFor(UArg timeout)
{
    Semaphore_pend(staticSemaphore, timeout);
    note('p');
}

CASE("Task_delete takes a task out of whatever it waits in, and frees it")
{
    const size_t before = freeHeap();
    Task_Handle tasks[] = {
        create(noteArgument, HIGHER, 't'), create(noteArgument, LOWER, 'r'), create(noteArgument, -1, 'i'),
        create(sleepByName, HIGHER, '1'),  create(pendFor, HIGHER, 500),     create(pendFor, HIGHER, BIOS_WAIT_FOREVER),
    };
    for (unsigned i = 0; i < COUNT(tasks); i++) {
        Task_delete(&tasks[i]);
        EXPECT_EQUAL(tasks[i], NULL);
    }
    EXPECT_EQUAL(freeHeap(), before);
    EXPECT_EQUAL(lengthOf(createdTasks), 0);
    EXPECT_EQUAL(lengthOf(&staticSemaphore->pendQ), 0);
    EXPECT_EQUAL(lengthOf(&Clock_module.clockQ), 1);
    EXPECT_EQUAL(lengthOf(&Task_module.inactiveQ), 1);
    EXPECT_EQUAL(Task_module.curSet, BIT(TESTER) | BIT(0));
    EXPECT_EQUAL(Task_module.vitalTasks, 3);
    Task_sleep(1000);
    EXPECT_NOTES("t");
}

CASE("Task_delete of a task that was woken but has not run takes its Clock away")
{
    Task_Handle posted = create(pendFor, LOWER, 5000);
    Task_Handle slept = create(sleepByName, LOWER, '1');
    letOthersRun();
    Semaphore_post(staticSemaphore);
    spinFor(300);
    Task_delete(&posted);
    Task_delete(&slept);
    EXPECT_EQUAL(lengthOf(&Clock_module.clockQ), 1);
    letOthersRun();
    EXPECT_NOTES("");
}

CASE("deleting one ready task leaves its equals ready")
{
    Task_Handle first = newTask(noteArgument, LOWER, 'a');
    newTask(noteArgument, LOWER, 'b');
    Task_destruct(first);
    letOthersRun();
    EXPECT_NOTES("b");
}

CASE("a constructed task that is given no stack has one from the heap")
{
    static Task_Struct task;
    const size_t before = freeHeap();
    Task_Params params = paramsWith(HIGHER, 'c');
    params.stackSize = 300;
    Task_construct(&task, noteFirstArgument, &params, NULL);
    EXPECT_NOTES("c");
    EXPECT_EQUAL(task.stackSize, 304);
    EXPECT_EQUAL(before - freeHeap(), 304);
    Task_destruct(&task);
    EXPECT_EQUAL(freeHeap(), before);
}

CASE("a stack that is not aligned is trimmed at both ends, and is not freed")
{
    static char stack[400] __attribute__((aligned(8)));
    const size_t before = freeHeap();
    Task_Params params = paramsWith(HIGHER, 'u');
    params.stack = stack + 3;
    params.stackSize = 390;
    Task_Handle task = Task_create(noteFirstArgument, &params, NULL);
    EXPECT_NOTES("u");
    EXPECT_EQUAL(task->stack, stack + 8);
    EXPECT_EQUAL(task->stackSize, 384);
    EXPECT_EQUAL(task->stackHeap, -1);
    EXPECT(stack[7] == 0 && stack[8] == 0xBE && stack[392] == 0);
    Task_delete(&task);
    EXPECT_EQUAL(freeHeap(), before);
}

CASE("a stack comes from the task's heap, or else from the default for stacks")
{
    static char buffer[1024] __attribute__((aligned(8)));
    HeapMem_Params heapParams;
    HeapMem_Params_init(&heapParams);
    heapParams.buf = buffer;
    heapParams.bufSize = sizeof buffer;
    Task_Params params = paramsWith(LOWER, 0);
    params.stackHeap = HeapMem_create(&heapParams, NULL);
    Task_Handle task = Task_create(noteFirstArgument, &params, NULL);
    EXPECT_EQUAL(task->stack, buffer);
    Task_delete(&task);

    CONFIGURE(ti_sysbios_knl_Task_defaultStackHeap__C, params.stackHeap);
    CONFIGURE(ti_sysbios_knl_Task_defaultStackSize__C, 1024);
    task = Task_create(noteFirstArgument, NULL, NULL);
    EXPECT_EQUAL(task->stack, buffer);
    EXPECT_EQUAL(task->stackSize, 1024);
    EXPECT_EQUAL(task->stackHeap, params.stackHeap);
}

static void useStack(void)
{
    volatile char array[200];
    array[0] = 0;
    (void)array;
}

CASE("stacks are filled with 0xBE, by which their peak is told")
{
    Task_Stat stat;
    Task_Handle task = newTask(useStack, LOWER, 0);
    Task_stat(task, &stat);
    EXPECT_WITHIN(stat.used, 36, 64);
    EXPECT_EQUAL(stat.mode, Task_Mode_READY);
    letOthersRun();
    Task_stat(task, &stat);
    EXPECT_WITHIN(stat.used, 200, 224);
    Task_stat(tester, &stat);
    EXPECT(stat.mode == Task_Mode_RUNNING && stat.used < stat.stackSize);

    CONFIGURE(ti_sysbios_knl_Task_initStackFlag__C, false);
    const uint8_t *unfilled = newTask(useStack, LOWER, 0)->stack;
    EXPECT_EQUAL(unfilled[8], 0xA5);
}

CASE("a task for which there is no memory is not created, and nothing is lost")
{
    exhaustHeap(200);
    Error_Block *eb = newErrorBlock();
    EXPECT_EQUAL(Task_create(noteFirstArgument, NULL, eb), NULL);
    EXPECT_EQUAL(eb->id, E_MEMORY);
    EXPECT_EQUAL(eb->arg[1], TASK_STACK_SIZE);
    EXPECT_EQUAL(freeHeap(), 200);
    EXPECT_EQUAL(lengthOf(createdTasks), 0);

    static Task_Struct task;
    Error_init(eb);
    Task_construct(&task, noteFirstArgument, NULL, eb);
    EXPECT(Error_check(eb));

    exhaustHeap(8);
    Error_init(eb);
    EXPECT_EQUAL(Task_create(noteFirstArgument, NULL, eb), NULL);
    EXPECT_EQUAL(eb->arg[1], 84);
    EXPECT_EQUAL(Task_module.vitalTasks, 3);
    letOthersRun();
    EXPECT_NOTES("");
}

CASE("a create that fails with no Error_Block aborts the program")
{
    exhaustHeap(200);
    EXPECT_END(xdc(System_abortSpin__E), "");
    Task_create(noteFirstArgument, NULL, NULL);
}

static void noteStatus(int status)
{
    note('0' + status);
}

CASE("the program exits with 0 when its last vital task ends")
{
    Task_Params params = paramsWith(HIGHER, 'n');
    params.vitalTaskFlag = false;
    Task_module.vitalTasks = 1;
    System_atexit(noteStatus);
    Task_create(noteFirstArgument, &params, NULL);
    create(noteArgument, LOWER, 'v');
    EXPECT_END(xdc(System_exitSpin__E), "nv0");
    Task_exit();
}

CASE("Task_processVitalTaskFlag counts a vital task out")
{
    Task_Handle task = newTask(noteArgument, LOWER, 0);
    EXPECT_EQUAL(Task_module.vitalTasks, 4);
    knl(Task_processVitalTaskFlag__I)(task);
    EXPECT_EQUAL(Task_module.vitalTasks, 3);
}

static void createInMain(void)
{
    EXPECT_EQUAL(Task_self(), NULL);
    EXPECT_EQUAL(BIOS_getThreadType(), BIOS_ThreadType_Main);
    create(noteArgument, TESTER, 'e');
    create(noteArgument, HIGHER, 'a');
    newTask(noteArgument, HIGHEST, 'b');
    note('m');
}

CASE("tasks that main makes wait for BIOS_start, behind the static ones of their priority", .inMain = createInMain)
{
    Task_yield();
    EXPECT_NOTES("mbae");
}

static void listConstructedTask(void)
{
    static char stack[256] __attribute__((aligned(8)));
    static Task_Struct task = {
        .qElem = EMPTY_QUEUE(task.qElem), .priority = HIGHER, .mask = BIT(HIGHER), .mode = Task_Mode_INACTIVE,
        .stack = stack, .stackSize = sizeof stack, .fxn = noteFirstArgument, .arg0 = 'c',
    };
    static Task_Handle list[] = { &task };
    Task_module.constructedTasks = list;
    CONFIGURE(ti_sysbios_knl_Task_numConstructedTasks__C, 1);
}

CASE("a task that the configuration constructs is started too", .atReset = listConstructedTask)
{
    EXPECT_NOTES("c");
}

CASE("with no idle task, the scheduler waits for an interrupt to ready one")
{
    Task_setPri(Task_module.idleTask[0], -1);
    const uint32_t start = Clock_getTicks();
    Task_sleep(100);
    EXPECT_ELAPSED(start, 100);
    newTask(sleepByName, HIGHER, '1');
    Task_sleep(300);
    EXPECT_NOTES("1");
}

static void whileAllBlocked(void)
{
    static int calls;
    note('0' + SPECIAL_REGISTER(basepri) / INTERRUPTS_LOCKED);
    if (++calls == 3)
        Semaphore_post(staticSemaphore);
}

CASE("with no idle task, allBlockedFunc is called until one is ready")
{
    Task_setPri(Task_module.idleTask[0], -1);
    CONFIGURE(ti_sysbios_knl_Task_allBlockedFunc__C, whileAllBlocked);
    EXPECT(Semaphore_pend(staticSemaphore, BIOS_WAIT_FOREVER));
    EXPECT_NOTES("111");
}

static void startWithNoTaskReady(void)
{
    Task_setPri(Task_module.idleTask[0], -1);
    Task_disable();
    Task_blockI(tester);
    Clock_start(newClock((void (*)())knl(Task_unblock__E), 100, 0, (UArg)tester));
}

CASE("BIOS_start waits if no task is ready", .inMain = startWithNoTaskReady)
{
    EXPECT_ELAPSED(0, 100);
}

static void firstIdleFunction(void)
{
    EXPECT_EQUAL(Task_self(), Task_module.idleTask[0]);
    note('1');
}

static void secondIdleFunction(void)
{
    static int calls;
    note('2');
    if (++calls == 2)
        Semaphore_post(staticSemaphore);
}

CASE("the idle task calls its functions in turn, again and again")
{
    static void (*const functions[])(void) = { firstIdleFunction, secondIdleFunction };
    CONFIGURE_LIST(ti_sysbios_knl_Idle_funcList__C, functions);
    Semaphore_pend(staticSemaphore, BIOS_WAIT_FOREVER);
    EXPECT_NOTES("1212");
    Task_module.idleTask[0] = tester;
    knl(Idle_run__E)();
    EXPECT_NOTES("12");
}
