/* Raising an error. What comes of it is up to the policy that the application is configured with. */
#include "runtime.h"

extern Error_Raiser *const Error_policyFxn;
extern const uint32_t Assert_E_assertFailed;

void Error_init(Error_Block *eb) { memset(eb, 0, sizeof *eb); }

Bool Error_check(const Error_Block *eb) { return has_error(eb); }

void Error_raiseX(Error_Block *eb, ModuleId mod, const char *file, int line, uint32_t id, UArg arg1, UArg arg2) {
  Error_policyFxn(eb, mod, file, line, id, arg1, arg2);
}

void Error_policySpin(void) {
  for (;;) {}
}

/* The upper half of an error's or an assertion's id says where its text is. */
static const char *text_of(uint32_t id) { return Text_isLoaded ? Text_ropeText(id >> 16) : ""; }

void Assert_raise(ModuleId mod, const char *file, int line, uint32_t id) {
  const char *text = id ? text_of(id) : "";
  const char *separator = id ? ": " : "";
  xdc_runtime_Error_raiseX__E(NULL, mod, file, line, Assert_E_assertFailed, (UArg)separator, (UArg)text);
}

#if CC26X0R2

enum { TERMINATE, UNWIND };

extern const uint8_t Error_policy;
extern void (*const Error_raiseHook)(Error_Block *eb);
extern const uint16_t Error_maxDepth;
extern struct {
  /* Of hooks that are running: one may itself raise an error. */
  uint16_t count;
} Error_module;

void Error_setX(Error_Block *eb, ModuleId mod, const char *file, int line, uint32_t id, UArg arg1, UArg arg2) {
  Error_init(eb);
  eb->arg[0] = arg1;
  eb->arg[1] = arg2;
  eb->id = id;
  eb->msg = text_of(id);
  eb->site.mod = mod;
  eb->site.file = file;
  eb->site.line = line;
}

/* Returns what the count was. */
static uint16_t count_hooks(int change) {
  uint32_t key = lock_interrupts();
  uint16_t before = Error_module.count;
  Error_module.count = before + change;
  unlock_interrupts(key);
  return before;
}

void Error_policyDefault(Error_Block *eb, ModuleId mod, const char *file, int line, uint32_t id, UArg arg1, UArg arg2) {
  Error_Block own;
  bool isFatal = !eb || Error_policy == TERMINATE;
  if (!eb) eb = &own;
  xdc_runtime_Error_setX__E(eb, mod, file, line, id, arg1, arg2);
  if (count_hooks(1) < Error_maxDepth && Error_raiseHook) Error_raiseHook(eb);
  if (isFatal) xdc_runtime_System_abort__E("xdc.runtime.Error.raise: terminating execution\n");
  count_hooks(-1);
}

#endif
