#include "rom.h"

void *memmove(void *destination, const void *source, size_t count) {
  if (destination <= source) return memcpy(destination, source, count);
  while (count--) ((uint8_t *)destination)[count] = ((const uint8_t *)source)[count];
  return destination;
}

int memcmp(const void *left, const void *right, size_t count) {
  for (size_t i = 0; i < count; i++) {
    int difference = ((const uint8_t *)left)[i] - ((const uint8_t *)right)[i];
    if (difference) return difference;
  }
  return 0;
}
