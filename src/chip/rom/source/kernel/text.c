/* Names and messages are numbers or pointers into one table of characters. */
#include "runtime.h"

extern const char *const Text_charTab;
extern const uint16_t Text_charCnt;

/* A rope with this bit is two others joined, and has no text of its own. */
#define JOINED 0x8000

const char *Text_ropeText(uint16_t rope) { return rope & JOINED ? NULL : Text_charTab + rope; }

/* Null for a text that the application has left out. */
const char *Text_cordText(const char *cord) {
  bool inTable = (size_t)(cord - Text_charTab) < Text_charCnt;
  return inTable && !Text_isLoaded ? NULL : cord;
}
