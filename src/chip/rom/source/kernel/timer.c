#include "timer.h"

extern struct {
  uint32_t availMask;
  Timer *handle;
} Timer_module;

extern struct {
  Timer *timer;
} TimestampProvider_module;

extern const ModuleId Timer_id;
extern const uint32_t Timer_startupNeeded;
extern const Bool TimestampProvider_useClockTimer;

extern uint64_t (*const flash_Timer_getCount64)(Timer *timer);
extern uint32_t (*const flash_Timer_getCurrentTick)(Timer *timer, Bool save);
extern uint32_t (*const flash_Timer_getMaxTicks)(Timer *timer);
extern void (*const flash_Timer_initDevice)(Timer *timer);
extern void (*const flash_Timer_setNextTick)(Timer *timer, uint32_t ticks);
extern void (*const flash_Timer_setThreshold)(Timer *timer, uint32_t compare, Bool wraps);
extern void (*const flash_Timer_start)(Timer *timer);
extern uint32_t (*const flash_TimestampProvider_get32)(void);

enum { START_WITH_BIOS, START_BY_USER };

/* Compare values and time stamps leave out this much of a count's fraction. */
#define COARSE_SHIFT 16

uint32_t Timer_getCurrentTick(Timer *timer, Bool save) { return flash_Timer_getCurrentTick(timer, save); }
uint32_t Timer_getMaxTicks(Timer *timer) { return flash_Timer_getMaxTicks(timer); }
void Timer_setNextTick(Timer *timer, uint32_t ticks) { flash_Timer_setNextTick(timer, ticks); }
uint32_t Timer_getPeriod(Timer *timer) { return timer->period; }
void Timer_setPeriod(Timer *timer, uint32_t period) { timer->period = period; }
/* This timer does not count them. */
uint32_t Timer_getExpiredTicks(Timer *timer) { return 0; }

/* The one that the application's configuration made, if any. */
static Timer *configured_timer(void) {
  Timer *timer = Timer_module.handle;
  return Timer_startupNeeded && timer && timer->staticInst ? timer : NULL;
}

int Timer_postInit(Timer *timer) {
  uint32_t key = lock_interrupts();
  flash_Timer_initDevice(timer);
  unlock_interrupts(key);
  return 0;
}

int Timer_Module_startup(int state) {
  Timer *timer = configured_timer();
  if (timer) Timer_postInit(timer);
  return STARTUP_DONE;
}

Bool Timer_startupDone(void) { return has_started(Timer_id); }

void Timer_startup(void) {
  Timer *timer = configured_timer();
  if (timer && timer->startMode == START_WITH_BIOS) flash_Timer_start(timer);
}

/* The interrupt's function for periodic ticks. */
void Timer_periodicStub(void) {
  Timer *timer = Timer_module.handle;
  REG(AON_RTC_EVFLAGS) = AON_RTC_EVFLAGS_CH0;
  timer->prevThreshold = timer->nextThreshold;
  timer->nextThreshold += timer->period64;
  uint32_t compare = timer->nextThreshold >> COARSE_SHIFT;
  flash_Timer_setThreshold(timer, compare, compare < (uint32_t)(timer->prevThreshold >> COARSE_SHIFT));
  timer->tickFxn(timer->arg);
}

int TimestampProvider_Module_startup(int state) {
  if (TimestampProvider_useClockTimer) TimestampProvider_module.timer = Clock_getTimerHandle();
  return STARTUP_DONE;
}

uint32_t Timestamp_get32(void) { return flash_TimestampProvider_get32(); }

void Timestamp_get64(HighLow *stamp) {
  uint64_t time = flash_Timer_getCount64(TimestampProvider_module.timer) >> COARSE_SHIFT;
  *stamp = (HighLow){time >> 32, time};
}

