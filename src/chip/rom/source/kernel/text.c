/* Names and messages are numbers or pointers into one table of characters. */
#include "runtime.h"

extern const char *const Text_charTab, *const Text_nameStatic, *const Text_nameEmpty;
extern const uint16_t Text_charCnt;

/* A rope with this bit is two others joined, and has no text of its own. */
#define JOINED 0x8000

const char *Text_ropeText(uint16_t rope) { return rope & JOINED ? NULL : Text_charTab + rope; }

const char *Text_cordText(const char *cord) {
  if (!cord) return Text_nameEmpty;
  bool inTable = (size_t)(cord - Text_charTab) < Text_charCnt;
  return inTable && !Text_isLoaded ? Text_nameStatic : cord;
}
