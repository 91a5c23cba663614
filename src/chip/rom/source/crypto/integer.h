/* Unsigned integers of several words, with the least significant first. A result may take the place of an operand. */
#pragma once

#include "rom.h"

typedef uint32_t Word;
#define WORD_BITS 32

/* An integer as callers pass it. */
typedef struct {
  uint32_t length;
  Word words[];
} Number;

/* They return the carry and the borrow. */
Word integer_add(Word *sum, const Word *x, const Word *y, uint32_t length);
Word integer_subtract(Word *difference, const Word *x, const Word *y, uint32_t length);

/* Negative, zero or positive, as memcmp is. */
int integer_compare(const Word *x, const Word *y, uint32_t length);
bool integer_is_zero(const Word *x, uint32_t length);
void integer_copy(Word *to, const Word *from, uint32_t length);
void integer_set(Word *x, Word value, uint32_t length);

/* Extends `from` with zeros to `length` words. */
void integer_import(Word *to, const Number *from, uint32_t length);
void integer_export(Number *to, const Word *from, uint32_t length);

static inline bool integer_bit(const Word *x, uint32_t index) { return x[index / WORD_BITS] >> index % WORD_BITS & 1; }
