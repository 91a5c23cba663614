/* For each kind of object: its size, its default parameters and the ring of those that were created. */
#include "kernel.h"

/* A module that is behind no interface has no table of functions in its objects. */
#define NO_FXNS ((const void *)-1)

#define CLASS(module, Struct, Params, table, ...) \
    Queue_Struct module##_Module__root__V = EMPTY_QUEUE(module##_Module__root__V); \
    UNLESS_IN_ROM const Params module##_Object__PARAMS__C = { \
        .size = sizeof(Params), \
        .instance = (IInstance_Params *)&module##_Object__PARAMS__C.common, \
        .common = { .size = sizeof(IInstance_Params) }, \
        __VA_ARGS__ \
    }; \
    const Core_ObjDesc module##_Object__DESC__C = { \
        .fxns = table, \
        .created = &module##_Module__root__V, \
        .align = _Alignof(Struct), \
        .size = sizeof(Queue_Elem) + sizeof(Struct), \
        .defaults = &module##_Object__PARAMS__C, \
        .paramsSize = sizeof(Params), \
    }

#define MASK_LOWER_PRIORITIES 4
typedef struct { const IGateProvider_Fxns *fxns; } GateHwi_Struct;
typedef PARAMS() GateHwi_Params;

CLASS(ti_sysbios_knl_Task, Task_Struct, Task_Params, NO_FXNS, .priority = 1, .vitalTaskFlag = true);
CLASS(ti_sysbios_knl_Swi, Swi_Struct, Swi_Params, NO_FXNS, .priority = ~0u);
CLASS(ti_sysbios_knl_Clock, Clock_Struct, Clock_Params, NO_FXNS);
CLASS(ti_sysbios_knl_Queue, Queue_Struct, Queue_Params, NO_FXNS);
CLASS(ti_sysbios_knl_Event, Event_Struct, Event_Params, NO_FXNS);
CLASS(ti_sysbios_knl_Semaphore, Semaphore_Struct, Semaphore_Params, NO_FXNS, .eventId = 1);
CLASS(ti_sysbios_knl_Mailbox, Mailbox_Struct, Mailbox_Params, NO_FXNS, .readerEventId = 1, .writerEventId = 1);
CLASS(ti_sysbios_heaps_HeapMem, HeapMem_Struct, HeapMem_Params, &HeapMem_fxns);
CLASS(ti_sysbios_gates_GateHwi, GateHwi_Struct, GateHwi_Params, &GateHwi_fxns);
CLASS(ti_sysbios_gates_GateMutex, GateMutex_Struct, GateMutex_Params, &GateMutex_fxns);
CLASS(ti_sysbios_family_arm_m3_Hwi, Hwi_Struct, Hwi_Params, NULL,
      .maskSetting = MASK_LOWER_PRIORITIES, .enableInt = true, .eventId = -1, .priority = 0xFF, .useDispatcher = true);
CLASS(ti_sysbios_hal_Hwi, HalHwi_Struct, HalHwi_Params, NULL,
      .maskSetting = MASK_LOWER_PRIORITIES, .enableInt = true, .eventId = -1, .priority = -1);

/* Where one object lies within another. */
#define OFFSET(name, Struct, field) UNLESS_IN_ROM const size_t ti_sysbios_##name##__O = offsetof(Struct, field)
OFFSET(gates_GateMutex_Instance_State_sem, GateMutex_Struct, sem);
OFFSET(knl_Clock_Module_State_clockQ, Clock_Module_State, clockQ);
OFFSET(knl_Mailbox_Instance_State_dataQue, Mailbox_Struct, dataQue);
OFFSET(knl_Mailbox_Instance_State_dataSem, Mailbox_Struct, dataSem);
OFFSET(knl_Mailbox_Instance_State_freeQue, Mailbox_Struct, freeQue);
OFFSET(knl_Mailbox_Instance_State_freeSem, Mailbox_Struct, freeSem);
OFFSET(knl_Semaphore_Instance_State_pendQ, Semaphore_Struct, pendQ);
OFFSET(knl_Task_Module_State_inactiveQ, Task_Module_State, inactiveQ);
