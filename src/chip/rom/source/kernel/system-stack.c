/* The stack of main, which Hwis and Swis have to themselves once tasks run. */
#include "hwi.h"

typedef struct {
  size_t hwiStackPeak, hwiStackSize;
  void *hwiStackBase;
} Hwi_StackInfo;

/* The taskSP of main, which is on the system stack without having left a task. */
#define NO_TASK ((void *)-1)

void Hwi_initStacks(void *top);

void find_system_stack(void) {
  Hwi_module.isrStack = (void *)round_down((uintptr_t)Hwi_module.isrStackBase + Hwi_module.isrStackSize, 8) - 8;
  Hwi_module.taskSP = NO_TASK;
}

void Hwi_switchFromBootStack(void) {
  Hwi_module.taskSP = NULL;
  Hwi_initStacks(Hwi_module.isrStack);
}

/* Fills what is free of the stack that it runs on, so it calls nothing. */
void Hwi_initStack(void) {
  uint8_t *sp;
  __asm__ volatile("mov %0, sp" : "=r"(sp));
  for (uint8_t *byte = Hwi_module.isrStackBase; byte < sp; byte++) *byte = UNUSED_STACK;
}

/* Returns whether it has overflowed, in which case it gives no peak. */
Bool Hwi_getStackInfo(Hwi_StackInfo *info, Bool findPeak) {
  const uint8_t *base = info->hwiStackBase = Hwi_module.isrStackBase;
  size_t size = info->hwiStackSize = Hwi_module.isrStackSize;
  bool hasOverflowed = *base != UNUSED_STACK;
  size_t unused = findPeak && !hasOverflowed ? 0 : size;
  while (unused < size && base[unused] == UNUSED_STACK) unused++;
  info->hwiStackPeak = size - unused;
  return hasOverflowed;
}
