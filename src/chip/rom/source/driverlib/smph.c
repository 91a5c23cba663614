#include "rom.h"

/* A read that gives 1 has taken the semaphore. */
static void SMPHAcquire(uint32_t semaphore) {
  while (!REG(SMPH_SMPH0 + 4 * semaphore)) {}
}

Entry SMPH_TABLE[] = {SMPHAcquire};
