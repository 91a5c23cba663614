/* The Task module's settings, the idle function, and the calls that are not in ROM. */
#include "kernel.h"

#define UNUSED_STACK 0xBE

#define READY(priority) EMPTY_QUEUE(Task_readyQ[priority])
Queue_Struct Task_readyQ[] = { READY(0), READY(1), READY(2), READY(3), READY(4), READY(5), READY(6), READY(7) };

const size_t ti_sysbios_knl_Task_defaultStackSize__C = TASK_STACK_SIZE;
const HeapMem_Handle ti_sysbios_knl_Task_defaultStackHeap__C = NULL;
const Bool ti_sysbios_knl_Task_initStackFlag__C = true;
const unsigned ti_sysbios_knl_Task_numConstructedTasks__C = 0;
void (*const ti_sysbios_knl_Task_allBlockedFunc__C)(void) = NULL;
const unsigned ti_sysbios_family_arm_m3_TaskSupport_stackAlignment__C = 8;

DEFAULT void Power_idleFunc(void)
{
    wait_for_interrupt();
}

static void (*const idleFunctions[])(void) = { Power_idleFunc };
const FunctionList ti_sysbios_knl_Idle_funcList__C = { COUNT(idleFunctions), idleFunctions };

static void leaveReadyQueue(Task_Handle task)
{
    Queue_remove(&task->qElem);
    if (Queue_empty(task->readyQ))
        Task_module.curSet &= ~task->mask;
}

/* The running task is the first in its queue, and stays ahead of its new equals. */
static void joinReadyQueue(Task_Handle task)
{
    if (task == Task_module.curTask) {
        Queue_enqueue(task->readyQ->next, &task->qElem);
        Task_module.curQ = task->readyQ;
    } else {
        Queue_enqueue(task->readyQ, &task->qElem);
    }
    Task_module.curSet |= task->mask;
}

int Task_setPri(Task_Handle task, int priority)
{
    const unsigned taskKey = Task_disable();
    const unsigned hwiKey = Hwi_disable();
    const int previous = task->priority;
    const bool moves = task->mode == Task_Mode_READY && priority != previous;

    if (moves)
        leaveReadyQueue(task);
    task->priority = priority;
    task->mask = priority < 0 ? 0 : BIT(priority);
    task->readyQ = priority < 0 ? &Task_module.inactiveQ : &Task_readyQ[priority];
    if (moves) {
        joinReadyQueue(task);
        Task_module.workFlag = true;
    }

    Hwi_restore(hwiKey);
    Task_restore(taskKey);
    return previous;
}

Task_Mode Task_getMode(Task_Handle task)
{
    if (task->priority < 0)
        return Task_Mode_INACTIVE;
    if (task == Task_module.curTask && task->mode == Task_Mode_READY)
        return Task_Mode_RUNNING;
    return task->mode;
}

void Task_stat(Task_Handle task, Task_Stat *stat)
{
    const uint8_t *stack = task->stack;
    size_t unused = 0;
    while (unused < task->stackSize && stack[unused] == UNUSED_STACK)
        unused++;
    *stat = (Task_Stat){
        .priority = task->priority,
        .stack = task->stack,
        .stackSize = task->stackSize,
        .stackHeap = task->stackHeap,
        .env = task->env,
        .mode = Task_getMode(task),
        .sp = task->context,
        .used = task->stackSize - unused,
    };
}
