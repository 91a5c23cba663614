/* Making and unmaking tasks. */
#include "pend.h"

typedef struct {
  ParamsHeader header;
  UArg arg0, arg1;
  int priority;
  /* Null has one allocated. */
  void *stack;
  size_t stackSize;
  Heap *stackHeap;
  void *env;
  Bool vitalTaskFlag;
  uint32_t affinity;
  InstanceParams instance;
} Task_Params;
LAYOUT(Task_Params, 60);

typedef void Task_Function(UArg, UArg);

extern const Class Task_class;
DEFINE_PARAMS_INIT(Task)
DEFINE_OBJECT_GET(Task)
#if CC26X0R2
DEFAULTS(Task_Params, Task_defaults, .priority = 1, .vitalTaskFlag = true);
const size_t Task_inactiveQ_offset = offsetof(typeof(Task_module), inactiveQ);
#endif

extern Heap *const Task_defaultStackHeap;
extern const size_t Task_defaultStackSize;
extern const Bool Task_initStackFlag;
extern const uint32_t Task_numConstructedTasks, TaskSupport_stackAlignment;

/* The stackHeap of a task whose stack is the application's own. */
#define NOT_ALLOCATED ((Heap *)-1)

/* How far Task_Instance_init got, for Task_Instance_finalize. */
enum { COMPLETE, NO_STACK };

/* What TaskSupport_swap pops to start a task: r4 to r11, and the pc. */
typedef struct {
  UArg arg0, arg1;
  Task_Function *fxn;
  void (*enter)(void), (*exit)(void);
  uint32_t spare[3];
  void (*pc)(void);
} FirstFrame;

void ti_sysbios_family_arm_m3_TaskSupport_glue(void);

void *TaskSupport_buildTaskStack(void *top, Task_Function *fxn, void (*exit)(void), void (*enter)(void), UArg arg0,
                                 UArg arg1) {
  FirstFrame *frame = (FirstFrame *)round_down((uintptr_t)top, 8) - 1;
  *frame = (FirstFrame){arg0, arg1, fxn, enter, exit, .pc = ti_sysbios_family_arm_m3_TaskSupport_glue};
  return frame;
}

/* Returns the task's first context. */
void *TaskSupport_start(Task *task, void (*enter)(void), void (*exit)(void)) {
  if (Task_initStackFlag) memset(task->stack, UNUSED_STACK, task->stackSize);
  return TaskSupport_buildTaskStack(task->stack + task->stackSize - 8, task->fxn, exit, enter, task->arg0, task->arg1);
}

Bool TaskSupport_startupDone(void) { return true; }

/* Makes a filled-in task ready. If it is more urgent than the caller, it runs before this returns. */
int Task_postInit(Task *task) {
  task->context = TaskSupport_start(task, Task_enter, Task_exit);
  task->pendElem = NULL;
  bool isActive = task->priority >= 0;
  task->mask = isActive ? 1u << task->priority : 0;
  task->readyQ = isActive ? &Task_module.readyQ[task->priority] : &Task_module.inactiveQ;
  uint32_t taskKey = lock_tasks();
  uint32_t key = lock_interrupts();
  Task_unblockI(task);
  unlock_interrupts(key);
  Task_restore(taskKey);
  return COMPLETE;
}

int Task_Module_startup(int state) {
  for (int i = 0; i < Task_staticCount; i++) Task_postInit(&Task_staticObjects[i]);
  for (uint32_t i = 0; i < Task_numConstructedTasks; i++) Task_postInit(Task_module.constructedTasks[i]);
  return STARTUP_DONE;
}

static bool find_stack(Task *task, const Task_Params *params, Error_Block *eb) {
  size_t size = params->stackSize ? params->stackSize : Task_defaultStackSize;
  size_t alignment = TaskSupport_stackAlignment ? TaskSupport_stackAlignment : 1;
  if (params->stack) {
    uintptr_t start = (uintptr_t)params->stack;
    task->stack = (uint8_t *)round_up(start, alignment);
    task->stackSize = round_down(start + size, alignment) - (uintptr_t)task->stack;
    task->stackHeap = NOT_ALLOCATED;
  } else {
    task->stackSize = round_up(size, alignment);
    task->stackHeap = params->stackHeap ? params->stackHeap : Task_defaultStackHeap;
    task->stack = Memory_alloc(task->stackHeap, task->stackSize, TaskSupport_stackAlignment, eb);
  }
  return task->stack != NULL;
}

int Task_Instance_init(Task *task, Task_Function *fxn, const Task_Params *params, Error_Block *eb) {
  task->priority = params->priority;
  if (has_error(eb) || !find_stack(task, params, eb)) return NO_STACK;
  task->fxn = fxn;
  task->arg0 = params->arg0;
  task->arg1 = params->arg1;
  task->env = params->env;
  task->vitalTaskFlag = params->vitalTaskFlag;
  uint32_t key = lock_interrupts();
  if (task->vitalTaskFlag) Task_module.vitalTasks++;
  unlock_interrupts(key);
  return Task_postInit(task);
}

void Task_Instance_finalize(Task *task, int status) {
  if (status == NO_STACK) return;
  uint32_t taskKey = lock_tasks();
  uint32_t key = lock_interrupts();
  if (task->mode == TASK_READY) remove_from_ready(task);
  /* A task that has been woken, but has not run since, still has its clock in the ring. */
  PendElem *elem = task->pendElem;
  if (elem && elem->clock) ring_remove(&elem->clock->elem);
  if (elem && task->mode == TASK_BLOCKED) ring_remove(&elem->qElem);
  unlock_interrupts(key);
  if (task->mode != TASK_TERMINATED) Task_processVitalTaskFlag(task);
  Task_restore(taskKey);
  if (task->stackHeap != NOT_ALLOCATED) Memory_free(task->stackHeap, task->stack, task->stackSize);
}

int Task_construct(Task *task, Task_Function *fxn, const Task_Params *given, Error_Block *eb) {
  Task_Params params;
  begin_object(&Task_class, task, &params, given);
  return Task_Instance_init(task, fxn, &params, eb);
}

Task *Task_create(Task_Function *fxn, const Task_Params *params, Error_Block *eb) {
  Task *task = allocate_object(&Task_class, eb);
  if (!task || Task_construct(task, fxn, params, eb) == COMPLETE) return task;
  return free_object(&Task_class, task);
}

void Task_destruct(Task *task) { Task_Instance_finalize(task, COMPLETE); }
DEFINE_DELETE(Task)
