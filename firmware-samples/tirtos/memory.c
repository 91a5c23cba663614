/* The default heap, the gate that guards all heaps, and the tables through which heaps and gates are called. */
#include "kernel.h"

#define ALIGNMENT 8

/* The interfaces, each of which points to the one that it extends. */
const void *const xdc_runtime_IModule_Interface__BASE__C = NULL;
const void *const xdc_runtime_IHeap_Interface__BASE__C = &xdc_runtime_IModule_Interface__BASE__C;
const void *const xdc_runtime_IGateProvider_Interface__BASE__C = &xdc_runtime_IModule_Interface__BASE__C;

/* Gates */

Bool GateHwi_query(int quality) GATES(GateHwi_query__E);
IArg GateHwi_enter(void *gate) GATES(GateHwi_enter__E);
void GateHwi_leave(void *gate, IArg key) GATES(GateHwi_leave__E);
Object_Create GateHwi_Object_create GATES(GateHwi_Object__create__S);
void GateHwi_Object_delete(void *handle) GATES(GateHwi_Object__delete__S);
Object_Label GateHwi_Handle_label GATES(GateHwi_Handle__label__S);

const uint16_t ti_sysbios_gates_GateHwi_Module__id__C = ID_GATE_HWI;
const IGateProvider_Fxns GateHwi_fxns = {
    .base = &xdc_runtime_IGateProvider_Interface__BASE__C,
    .sysp = &GateHwi_fxns.sys,
    .query = GateHwi_query,
    .enter = GateHwi_enter,
    .leave = GateHwi_leave,
    .sys = { GateHwi_Object_create, GateHwi_Object_delete, GateHwi_Handle_label, ID_GATE_HWI },
};

Bool GateMutex_query(int quality) GATES(GateMutex_query__E);
Object_Create GateMutex_Object_create GATES(GateMutex_Object__create__S);
void GateMutex_Object_delete(void *handle) GATES(GateMutex_Object__delete__S);
Object_Label GateMutex_Handle_label GATES(GateMutex_Handle__label__S);

const uint16_t ti_sysbios_gates_GateMutex_Module__id__C = ID_GATE_MUTEX;
const IGateProvider_Fxns GateMutex_fxns = {
    .base = &xdc_runtime_IGateProvider_Interface__BASE__C,
    .sysp = &GateMutex_fxns.sys,
    .query = GateMutex_query,
    .enter = GateMutex_enter,
    .leave = GateMutex_leave,
    .sys = { GateMutex_Object_create, GateMutex_Object_delete, GateMutex_Handle_label, ID_GATE_MUTEX },
};

/* Heaps */

void *HeapMem_alloc(HeapMem_Handle heap, size_t size, size_t align, Error_Block *eb) HEAPS(HeapMem_alloc__E);
void HeapMem_free(HeapMem_Handle heap, void *block, size_t size) HEAPS(HeapMem_free__E);
Bool HeapMem_isBlocking(HeapMem_Handle heap) HEAPS(HeapMem_isBlocking__E);
void HeapMem_getStats(HeapMem_Handle heap, Memory_Stats *stats) HEAPS(HeapMem_getStats__E);
Object_Create HeapMem_Object_create HEAPS(HeapMem_Object__create__S);
Object_Label HeapMem_Handle_label HEAPS(HeapMem_Handle__label__S);
extern const HeapMem_Params HeapMem_defaults HEAPS(HeapMem_Object__PARAMS__C);

const uint16_t ti_sysbios_heaps_HeapMem_Module__id__C = ID_HEAP_MEM;
const size_t ti_sysbios_heaps_HeapMem_reqAlign__C = ALIGNMENT;
const IHeap_Fxns HeapMem_fxns = {
    .base = &xdc_runtime_IHeap_Interface__BASE__C,
    .sysp = &HeapMem_fxns.sys,
    .alloc = HeapMem_alloc,
    .free = HeapMem_free,
    .isBlocking = HeapMem_isBlocking,
    .getStats = HeapMem_getStats,
    .sys = { HeapMem_Object_create, (void (*)(void *))HeapMem_delete, HeapMem_Handle_label, ID_HEAP_MEM },
};

GateMutex_Struct heapGate GATES(GateMutex_Object__table__V) = {
    .fxns = &GateMutex_fxns,
    .sem = { .eventId = 1, .count = 1, .pendQ = EMPTY_QUEUE(heapGate.sem.pendQ) },
};
const GateMutex_Handle ti_sysbios_heaps_HeapMem_Module__gateObj__C = &heapGate;

static char heapBuffer[HEAP_SIZE] __attribute__((aligned(ALIGNMENT)));
HeapMem_Struct defaultHeap HEAPS(HeapMem_Object__table__V) = {
    .fxns = &HeapMem_fxns,
    .align = ALIGNMENT,
    .buf = heapBuffer,
    .head = { .size = sizeof heapBuffer },
    .minBlockAlign = ALIGNMENT,
};
HeapMem_Struct *const ti_sysbios_heaps_HeapMem_Object__table__C = &defaultHeap;
const int ti_sysbios_heaps_HeapMem_Object__count__C = 1;

void HeapMem_Params_init(HeapMem_Params *params)
{
    Core_assignParams(params, &HeapMem_defaults, sizeof *params, sizeof params->common);
}

HeapMem_Handle HeapMem_create(const HeapMem_Params *params, Error_Block *eb)
{
    return HeapMem_Object_create(NULL, 0, NULL, params, sizeof *params, eb);
}

/* Memory */

struct { size_t maxDefaultTypeAlign; } xdc_runtime_Memory_Module__state__V = { ALIGNMENT };
const uint16_t xdc_runtime_Memory_Module__id__C = ID_MEMORY;
const HeapMem_Handle Memory_defaultHeap = &defaultHeap;

void Memory_getStats(HeapMem_Handle heap, Memory_Stats *stats)
{
    if (heap == NULL)
        heap = Memory_defaultHeap;
    heap->fxns->getStats(heap, stats);
}
