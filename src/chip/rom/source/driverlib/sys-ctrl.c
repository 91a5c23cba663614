#include "rom.h"

/* These follow the eight values of RESETCTL.RESET_SRC. */
enum { WOKEN_BY_PIN = 8, WOKEN_BY_TCK_NOISE = 9 };

static uint32_t SysCtrlResetSourceGet(void) {
  uint32_t cause = REG(AON_SYSCTL_RESETCTL);
  if (!(cause & AON_SYSCTL_RESETCTL_WU_FROM_SD)) return GET(cause, AON_SYSCTL_RESETCTL_RESET_SRC);
  return cause & AON_SYSCTL_RESETCTL_GPIO_WU_FROM_SD ? WOKEN_BY_PIN : WOKEN_BY_TCK_NOISE;
}

Entry SYS_CTRL_TABLE[] = {SysCtrlResetSourceGet};
