/* The Hwi that is the same on every processor (ti.sysbios.hal.Hwi). It wraps the Cortex-M3's. */
#include "hwi.h"

typedef struct {
  const void *fxns;
  Hwi *pi;
} HalHwi;

typedef struct {
  IHWI_PARAMS;
  InstanceParams instance;
} HalHwi_Params;
LAYOUT(HalHwi_Params, 44);

extern const Class HalHwi_class;
#if CC26X0R2
DEFAULTS(HalHwi_Params, HalHwi_defaults, .maskSetting = MASK_LOWER_PRIORITIES, .enableInt = true, .eventId = -1,
         .priority = -1);
#endif

int HalHwi_Module_startup(int state) { return has_started(Hwi_id) ? STARTUP_DONE : STARTUP_NOT_DONE; }

/* Returns non-zero if it fails. */
int HalHwi_Instance_init(HalHwi *hwi, int number, Hwi_Function *fxn, const HalHwi_Params *params, Error_Block *eb) {
  hwi->pi = Hwi_createFromInterface(number, fxn, (const IHwi_Params *)params, eb);
  return !hwi->pi;
}

void HalHwi_Instance_finalize(HalHwi *hwi, int status) {
  if (status == 0) Hwi_delete(&hwi->pi);
}

HalHwi *HalHwi_create(int number, Hwi_Function *fxn, const HalHwi_Params *given, Error_Block *eb) {
  HalHwi_Params params;
  HalHwi *hwi = Core_createObject(&HalHwi_class, NULL, &params, given, 0, eb);
  if (!hwi || HalHwi_Instance_init(hwi, number, fxn, &params, eb) == 0) return hwi;
  return free_object(&HalHwi_class, hwi);
}

static void HalHwi_destruct(HalHwi *hwi) { HalHwi_Instance_finalize(hwi, 0); }
DEFINE_DELETE(HalHwi)
