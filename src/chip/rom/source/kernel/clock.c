/*
 * Functions that are called after a number of ticks, from a Swi.
 *
 * With periodic ticks, the timer interrupts at each and Clock_workFunc looks at every clock. With dynamic ticks, which
 * is the usual way, it interrupts only when one is due. The Swi's function is then in flash, and calls back here.
 */
#include "timer.h"

typedef struct {
  ParamsHeader header;
  Bool startFlag;
  uint32_t period;
  UArg arg;
  InstanceParams instance;
} Clock_Params;
LAYOUT(Clock_Params, 36);

typedef void Clock_Function(UArg);

extern struct {
  /* The last one that was served. */
  volatile uint32_t ticks;
  /* With periodic ticks: how many have come since. */
  uint32_t swiCount;
  Timer *timer;
  Swi *swi;
  volatile uint32_t numTickSkip;
  uint32_t nextScheduledTick, maxSkippable;
  Bool inWorkFunc, startDuringWorkFunc;
  /* The first tick has come. */
  Bool ticking;
  /* Every clock, running or not. */
  Queue clockQ;
} Clock_module;

enum { PERIODIC, DYNAMIC };
extern const uint8_t Clock_tickMode;

#define NEVER 0xffffffffu

extern const Class Clock_class;
DEFINE_PARAMS_INIT(Clock)
#if CC26X0R2
DEFAULTS(Clock_Params, Clock_defaults);
const size_t Clock_clockQ_offset = offsetof(typeof(Clock_module), clockQ);
#endif

int Clock_Module_startup(int state) {
  if (!Timer_startupDone()) return STARTUP_NOT_DONE;
  if (Clock_tickMode == DYNAMIC) Clock_module.maxSkippable = Timer_getMaxTicks(Clock_module.timer);
  return STARTUP_DONE;
}

void Clock_logTick(void) {}

uint32_t Clock_getTicks(void) {
  if (Clock_tickMode != DYNAMIC) return Clock_module.ticks;
  uint32_t key = lock_interrupts();
  uint32_t now = Timer_getCurrentTick(Clock_module.timer, false);
  unlock_interrupts(key);
  return now;
}

/* `distance` counts from the tick that the timer last saved. */
void Clock_scheduleNextTick(uint32_t distance, uint32_t tick) {
  Timer_setNextTick(Clock_module.timer, distance);
  Clock_module.numTickSkip = distance;
  Clock_module.nextScheduledTick = tick;
}

/* Returns the ticks from `tick` until the next clock is due. With `serve`, those due at it are called first. */
uint32_t Clock_walkQueueDynamic(Bool serve, uint32_t tick) {
  uint32_t nearest = NEVER;
  for (Queue *link = Clock_module.clockQ.next; link != &Clock_module.clockQ; link = link->next) {
    Clock *clock = (Clock *)link;
    if (serve && clock->active && clock->currTimeout == tick) {
      if (clock->period) clock->currTimeout += clock->period;
      else clock->active = false;
      clock->fxn(clock->arg);
    }
    uint32_t distance = clock->currTimeout - tick;
    if (clock->active && !(serve && distance == 0) && distance < nearest) nearest = distance;
  }
  return nearest;
}

void Clock_workFunc(void) {
  uint32_t key = lock_interrupts();
  uint32_t now = Clock_module.ticks;
  uint32_t served = now - Clock_module.swiCount;
  Clock_module.swiCount = 0;
  unlock_interrupts(key);
  while (served != now) Clock_walkQueueDynamic(true, ++served);
}

/* Otherwise the Swi will set it, counting from a tick that it has saved. */
INLINE bool start_sets_timer(void) {
  return Clock_tickMode == DYNAMIC && Clock_module.ticking && !Clock_module.inWorkFunc;
}

void Clock_startI(Clock *clock) {
  uint32_t now = Clock_module.ticks;
  if (Clock_tickMode == DYNAMIC) now = Timer_getCurrentTick(Clock_module.timer, start_sets_timer());
  clock->currTimeout = now + clock->timeout;
  clock->active = true;
  if (Clock_module.inWorkFunc) Clock_module.startDuringWorkFunc = true;
  if (!start_sets_timer()) return;
  uint32_t served = Clock_module.ticks;
  uint32_t scheduled = Clock_module.nextScheduledTick;
  bool isOverdue = now - served > scheduled - served;
  if (!isOverdue && clock->timeout < scheduled - now) Clock_scheduleNextTick(clock->timeout, clock->currTimeout);
}

void Clock_start(Clock *clock) {
  uint32_t key = lock_interrupts();
  Clock_startI(clock);
  unlock_interrupts(key);
}

#if CC26X0R2
/* A clock of one tick that does nothing, whose start has the timer set afresh. That saves waking for nothing later. */
extern Clock *const Clock_triggerClock;

void Clock_triggerFunc(void) {}
#endif

void Clock_stop(Clock *clock) {
  clock->active = false;
#if CC26X0R2
  if (clock->currTimeout == Clock_module.nextScheduledTick) Clock_start(Clock_triggerClock);
#endif
}

void Clock_setTimeout(Clock *clock, uint32_t timeout) { clock->timeout = timeout; }

void Clock_addI(Clock *clock, Clock_Function *fxn, uint32_t timeout, UArg arg) {
  clock->timeout = timeout;
  clock->period = 0;
  clock->active = false;
  clock->fxn = fxn;
  clock->arg = arg;
  ring_append(&Clock_module.clockQ, &clock->elem);
}

void Clock_Instance_init(Clock *clock, Clock_Function *fxn, uint32_t timeout, const Clock_Params *params) {
  uint32_t key = lock_interrupts();
  Clock_addI(clock, fxn, timeout, params->arg);
  clock->period = params->period;
  if (params->startFlag) Clock_startI(clock);
  unlock_interrupts(key);
}

void Clock_construct(Clock *clock, Clock_Function *fxn, uint32_t timeout, const Clock_Params *given) {
  Clock_Params params;
  begin_object(&Clock_class, clock, &params, given);
  Clock_Instance_init(clock, fxn, timeout, &params);
}

Clock *Clock_create(Clock_Function *fxn, uint32_t timeout, const Clock_Params *params, Error_Block *eb) {
  Clock *clock = allocate_object(&Clock_class, eb);
  if (clock) Clock_construct(clock, fxn, timeout, params);
  return clock;
}

void Clock_destruct(Clock *clock) {
  uint32_t key = lock_interrupts();
  ring_remove(&clock->elem);
  unlock_interrupts(key);
}

DEFINE_DELETE(Clock)
