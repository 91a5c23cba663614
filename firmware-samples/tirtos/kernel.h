/* What the kernel's two halves share and a program does not see: the modules' state, and inner functions. */
#ifndef KERNEL_H
#define KERNEL_H

#include "cc26xx.h"
#include "tirtos.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define EMPTY_QUEUE(queue) { &(queue), &(queue) }
#define HAL(name) SYSBIOS(hal_##name)
#define CC26XX(name) SYSBIOS(family_arm_cc26xx_##name)
#define GATES(name) SYSBIOS(gates_##name)
#define HEAPS(name) SYSBIOS(heaps_##name)

/* The CC2640R2 has this in ROM, and its linker file puts that in place of ours. */
#define UNLESS_IN_ROM __attribute__((weak))

/* A program may define its own. */
#define DEFAULT __attribute__((weak))

#define EXCEPTION_COUNT (16 + IRQ_COUNT)

/* The ROM learns these from flash, so any numbers will do. */
enum module_id { ID_MAIN = 1, ID_MEMORY, ID_HEAP_MEM, ID_GATE_HWI, ID_GATE_MUTEX, ID_HWI, ID_TIMER };

/* Objects */

typedef struct {
    const void *fxns;
    Queue_Struct *created; /* Each created object lies just after its link in this ring. */
    size_t align;
    HeapMem_Handle heap;
    size_t nameOffset, size;
    const void *defaults;
    size_t paramsSize;
} Core_ObjDesc;

typedef struct { void *handle; uint16_t modId; const char *iname; Bool named; } Types_Label;
typedef void *Object_Create(void *object, size_t size, const void *args, const void *params, size_t paramsSize,
                            Error_Block *eb);
typedef Types_Label *Object_Label(void *object, Types_Label *label);
typedef struct {
    Object_Create *create;
    void (*destroy)(void *handle);
    Object_Label *label;
    uint16_t id;
} Types_SysFxns;

void *Core_createObject(const Core_ObjDesc *desc, void *object, void *resolved, const void *params, size_t paramsSize,
                        Error_Block *eb) XDC(Core_createObject__I);
void *Core_constructObject(const Core_ObjDesc *desc, void *object, void *resolved, const void *params,
                           size_t paramsSize, Error_Block *eb) XDC(Core_constructObject__I);
void Core_deleteObject(const Core_ObjDesc *desc, void *object, void (*finalize)(), int status, Bool constructed)
    XDC(Core_deleteObject__I);
void Core_assignParams(void *params, const void *from, size_t size, size_t commonSize) XDC(Core_assignParams__I);

/* Heaps and gates */

typedef struct IHeap_Fxns {
    const void *base;
    const Types_SysFxns *sysp;
    void *(*alloc)(HeapMem_Handle heap, size_t size, size_t align, Error_Block *eb);
    void (*free)(HeapMem_Handle heap, void *block, size_t size);
    Bool (*isBlocking)(HeapMem_Handle heap);
    void (*getStats)(HeapMem_Handle heap, Memory_Stats *stats);
    Types_SysFxns sys;
} IHeap_Fxns;

typedef struct IGateProvider_Fxns {
    const void *base;
    const Types_SysFxns *sysp;
    Bool (*query)(int quality);
    IArg (*enter)();
    void (*leave)();
    Types_SysFxns sys;
} IGateProvider_Fxns;

extern const IHeap_Fxns HeapMem_fxns HEAPS(HeapMem_Module__FXNS__C);
extern const IGateProvider_Fxns GateHwi_fxns GATES(GateHwi_Module__FXNS__C);
extern const IGateProvider_Fxns GateMutex_fxns GATES(GateMutex_Module__FXNS__C);
extern const HeapMem_Handle Memory_defaultHeap XDC(Memory_defaultHeapInstance__C);

void HeapMem_init(void) HEAPS(HeapMem_init__I);
IArg Gate_enterSystem(void) XDC(Gate_enterSystem__E);
void Gate_leaveSystem(IArg key) XDC(Gate_leaveSystem__E);

/* Errors */

typedef void Error_Policy(Error_Block *eb, uint16_t mod, const char *file, int line, uint32_t id, IArg arg1, IArg arg2);
Error_Policy Error_policyDefault XDC(Error_policyDefault__E);
Error_Policy Error_policySpin XDC(Error_policySpin__E);
Error_Policy Error_setX XDC(Error_setX__E);
const char *Text_ropeText(uint16_t rope) XDC(Text_ropeText__E);

/* Hwi */

typedef struct {
    void *taskSP;
    Bool *excActive;
    void **excContext, **excStack;
    void *isrStack, *isrStackBase;
    size_t isrStackSize;
    void (**vectorTableBase)(void);
    unsigned swiTaskKeys;
    Hwi_Handle *dispatchTable;
    Bool vnvicFlushRequired;
    void *intAffinity, *intAffinityMasks;
} Hwi_Module_State;
extern Hwi_Module_State Hwi_module M3(Hwi_Module__state__V);

typedef PARAMS(uint8_t maskSetting; UArg arg; Bool enableInt; int eventId, priority;) HalHwi_Params;
typedef struct { const void *fxns; Hwi_Handle hwi; } HalHwi_Struct;

void Hwi_excHandlerAsm(void) M3(Hwi_excHandlerAsm__I);
void Hwi_pendSV(void) M3(Hwi_pendSV__I);

/* Swi */

typedef struct {
    volatile Bool locked;
    unsigned curSet, curTrigger;
    Swi_Handle curSwi;
    Queue_Handle curQ;
    Queue_Struct *readyQ;
    Swi_Handle *constructedSwis;
} Swi_Module_State;
extern Swi_Module_State Swi_module KNL(Swi_Module__state__V);
extern Queue_Struct Swi_readyQ[SWI_PRIORITIES] KNL(Swi_Module_State_0_readyQ__A);

/* Task */

/* What a blocked task waits for. It lies on that task's stack. */
typedef struct Task_PendElem { Queue_Elem qElem; Task_Handle task; Clock_Handle clock; } Task_PendElem;

typedef struct {
    volatile Bool locked;
    volatile unsigned curSet; /* A bit for each priority that has a ready task. */
    Bool workFlag;
    unsigned vitalTasks;
    Task_Handle curTask;
    Queue_Handle curQ;
    Queue_Struct *readyQ;
    void *multicore[4];
    Task_Handle *idleTask, *constructedTasks;
    Queue_Struct inactiveQ, terminatedQ;
} Task_Module_State;
extern Task_Module_State Task_module KNL(Task_Module__state__V);
extern Queue_Struct Task_readyQ[TASK_PRIORITIES] KNL(Task_Module_State_0_readyQ__A);

void Task_blockI(Task_Handle task) KNL(Task_blockI__E);
void Task_unblockI(Task_Handle task, unsigned hwiKey) KNL(Task_unblockI__E);
void Idle_loop(UArg arg0, UArg arg1) KNL(Idle_loop__E);

/* Clock, and the timer beneath it. The timer's counts are the RTC's: seconds, with 32 bits of fraction. */

typedef struct {
    const void *fxns;
    Bool staticInst;
    int id;
    uint8_t startMode;
    uint32_t period;
    UArg arg;
    Hwi_FuncPtr tickFxn;
    Types_FreqHz frequency;
    Hwi_Handle hwi;
    uint64_t period64, savedCurrCount, prevThreshold, nextThreshold;
} Timer_Struct, *Timer_Handle;

typedef struct {
    volatile uint32_t ticks; /* The last that was served. */
    unsigned swiCount;
    Timer_Handle timer;
    Swi_Handle swi;
    volatile unsigned numTickSkip;
    uint32_t nextScheduledTick, maxSkippable;
    Bool inWorkFunc, startDuringWorkFunc, ticking;
    Queue_Struct clockQ;
} Clock_Module_State;
extern Clock_Module_State Clock_module KNL(Clock_Module__state__V);

extern Timer_Struct Timer_rtc CC26XX(Timer_Object__table__V);
extern Swi_Struct Swi_table[] KNL(Swi_Object__table__V);
extern Hwi_Struct Hwi_table[] M3(Hwi_Object__table__V);

void Clock_addI(Clock_Handle clock, Clock_FuncPtr fxn, uint32_t timeout, UArg arg) KNL(Clock_addI__E);
void Clock_startI(Clock_Handle clock) KNL(Clock_startI__E);
void Clock_removeI(Clock_Handle clock) KNL(Clock_removeI__E);
void Clock_doTick(UArg arg) KNL(Clock_doTick__I);
void Clock_workFuncDynamic(UArg arg0, UArg arg1) KNL(Clock_workFuncDynamic__E);
void Timer_dynamicStub(UArg arg) CC26XX(Timer_dynamicStub__E);
uint32_t Timer_getCurrentTick(Timer_Handle timer, Bool save) CC26XX(Timer_getCurrentTick__E);

/* BIOS, and start-up */

typedef struct {
    Types_FreqHz cpuFreq;
    unsigned rtsGateCount;
    IArg rtsGateKey;
    GateMutex_Handle rtsGate;
    BIOS_ThreadType threadType;
    void *multicore;
    void (*startFunc)(void);
    void (*exitFunc)(int status);
} BIOS_Module_State;
extern BIOS_Module_State BIOS_module SYSBIOS(BIOS_Module__state__V);

typedef struct { int *stateTab; Bool execFlag, rtsDoneFlag; } Startup_Module_State;
extern Startup_Module_State Startup_module XDC(Startup_Module__state__V);

typedef struct { size_t length; void (*const *elem)(void); } FunctionList;

/* A program may define these. One is called before the kernel is touched, and the other whenever no task is ready. */
void Startup_reset(void) XDC(Startup_reset__I);
void Power_idleFunc(void);

/* And this, which is given System_printf's text at each flush. By default that is left to the debugger to read. */
void SysMin_output(const char *text, size_t length) XDC(SysMin_output__I);

#endif
