/* The clocks' timer, which is channel 0 of the RTC. Most of it is in the application's flash. */
#pragma once

#include "kernel.h"

/* Its counts are the RTC's: seconds, with 32 bits of fraction. */
typedef struct {
  const void *fxns;
  Bool staticInst;
  int id;
  uint8_t startMode;
  uint32_t period;
  UArg arg;
  void (*tickFxn)(UArg arg);
  HighLow frequency;
  void *hwi;
  uint64_t period64, savedCurrCount, prevThreshold, nextThreshold;
} Timer;
LAYOUT(Timer, 72);

Bool Timer_startupDone(void);
/* With `save`, a later Timer_setNextTick counts from this tick. */
uint32_t Timer_getCurrentTick(Timer *timer, Bool save);
void Timer_setNextTick(Timer *timer, uint32_t ticks);
uint32_t Timer_getMaxTicks(Timer *timer);
Timer *Clock_getTimerHandle(void);
