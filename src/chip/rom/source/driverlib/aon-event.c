/* Each selection register holds one event source a byte. */
#include "rom.h"

#define SOURCE_MASK AON_EVENT_MCUWUSEL_WU0_EV

static void select_source(uint32_t selector, uint32_t slot, uint32_t source) {
  modify(selector, SOURCE_MASK << (8 * slot), source << (8 * slot));
}

static uint32_t selected_source(uint32_t selector, uint32_t slot) {
  return (REG(selector) >> (8 * slot)) & SOURCE_MASK;
}

static void AONEventMcuWakeUpSet(uint32_t slot, uint32_t source) { select_source(AON_EVENT_MCUWUSEL, slot, source); }

static uint32_t AONEventMcuWakeUpGet(uint32_t slot) { return selected_source(AON_EVENT_MCUWUSEL, slot); }

static void AONEventAuxWakeUpSet(uint32_t slot, uint32_t source) { select_source(AON_EVENT_AUXWUSEL, slot, source); }

static uint32_t AONEventAuxWakeUpGet(uint32_t slot) { return selected_source(AON_EVENT_AUXWUSEL, slot); }

static void AONEventMcuSet(uint32_t slot, uint32_t source) { select_source(AON_EVENT_EVTOMCUSEL, slot, source); }

static uint32_t AONEventMcuGet(uint32_t slot) { return selected_source(AON_EVENT_EVTOMCUSEL, slot); }

Entry AON_EVENT_TABLE[] = {
    [0] = AONEventMcuWakeUpSet,
    [1] = AONEventMcuWakeUpGet,
    [2] = AONEventAuxWakeUpSet,
    [3] = AONEventAuxWakeUpGet,
    [4] = AONEventMcuSet,
    [5] = AONEventMcuGet,
};
