#include "integer.h"

#pragma GCC optimize("O2")

Word integer_add(Word *sum, const Word *x, const Word *y, uint32_t length) {
  Word carry = 0;
  for (const Word *end = x + length; x != end;) {
    uint64_t column = (uint64_t)*x++ + *y++ + carry;
    *sum++ = column;
    carry = column >> WORD_BITS;
  }
  return carry;
}

Word integer_subtract(Word *difference, const Word *x, const Word *y, uint32_t length) {
  Word borrow = 0;
  for (const Word *end = x + length; x != end;) {
    uint64_t column = (uint64_t)*x++ - *y++ - borrow;
    *difference++ = column;
    borrow = column >> 63;
  }
  return borrow;
}

int integer_compare(const Word *x, const Word *y, uint32_t length) {
  while (length--) {
    if (x[length] != y[length]) return x[length] < y[length] ? -1 : 1;
  }
  return 0;
}

bool integer_is_zero(const Word *x, uint32_t length) {
  while (length--) {
    if (x[length]) return false;
  }
  return true;
}

void integer_copy(Word *to, const Word *from, uint32_t length) {
  while (length--) *to++ = *from++;
}

void integer_set(Word *x, Word value, uint32_t length) {
  x[0] = value;
  while (--length) x[length] = 0;
}

void integer_import(Word *to, const Number *from, uint32_t length) {
  for (uint32_t i = 0; i < length; i++) to[i] = i < from->length ? from->words[i] : 0;
}

void integer_export(Number *to, const Word *from, uint32_t length) {
  to->length = length;
  integer_copy(to->words, from, length);
}
