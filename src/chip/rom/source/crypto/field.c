#include "field.h"

#pragma GCC optimize("O2")

#define INLINE static inline __attribute__((always_inline))

void field_init(Field *field, const Word *modulus, uint32_t length, Word *product) {
  /* An odd number is its own inverse in the low three bits, and each step of Newton's method doubles that count. */
  Word inverse = modulus[0];
  for (int bits = 3; bits < WORD_BITS; bits *= 2) inverse *= 2 - modulus[0] * inverse;
  *field = (Field){.length = length, .modulus = modulus, .reducer = -inverse, .product = product};
}

static bool is_reduced(const Field *field, const Word *x, Word carry) {
  return !carry && integer_compare(x, field->modulus, field->length) < 0;
}

void field_add(const Field *field, Word *sum, const Word *x, const Word *y) {
  Word carry = integer_add(sum, x, y, field->length);
  if (!is_reduced(field, sum, carry)) integer_subtract(sum, sum, field->modulus, field->length);
}

void field_subtract(const Field *field, Word *difference, const Word *x, const Word *y) {
  Word borrow = integer_subtract(difference, x, y, field->length);
  if (borrow) integer_add(difference, difference, field->modulus, field->length);
}

/* Sets `to` to `sum` plus `factor` times `x`, and returns the word that is carried out. */
INLINE Word add_multiple(Word *to, const Word *sum, Word factor, const Word *x, uint32_t length, Word carry) {
#pragma GCC unroll 8
  for (uint32_t i = 0; i < length; i++) {
    uint64_t column = (uint64_t)factor * x[i] + sum[i] + carry;
    to[i] = column;
    carry = column >> WORD_BITS;
  }
  return carry;
}

/* Leaves xy/R in `field->product`, and returns the word above it. The whole is less than twice the modulus. */
INLINE Word multiply(const Field *field, const Word *x, const Word *y, uint32_t length) {
  const Word *modulus = field->modulus;
  Word *sum = field->product;
  Word top = 0;
  for (const Word *end = x + length; x != end; x++) {
    uint64_t above = (uint64_t)top + add_multiple(sum, sum, *x, y, length, 0);
    /* Adding this multiple of the modulus clears the low word, which is then dropped. */
    Word factor = sum[0] * field->reducer;
    Word carry = ((uint64_t)factor * modulus[0] + sum[0]) >> WORD_BITS;
    above += add_multiple(sum, sum + 1, factor, modulus + 1, length - 1, carry);
    sum[length - 1] = above;
    top = above >> WORD_BITS;
  }
  return top;
}

void field_multiply(const Field *field, Word *product, const Word *x, const Word *y) {
  uint32_t length = field->length;
  integer_set(field->product, 0, length);
  /* Most of the time goes here, so P-256's length has a copy with no inner loops. */
  Word top = length == 8 ? multiply(field, x, y, 8) : multiply(field, x, y, length);
  if (is_reduced(field, field->product, top)) integer_copy(product, field->product, length);
  else integer_subtract(product, field->product, field->modulus, length);
}

void field_r_squared(const Field *field, Word *result) {
  integer_set(result, 1, field->length);
  for (uint32_t i = 0; i < 2 * WORD_BITS * field->length; i++) field_add(field, result, result, result);
}

/* By Fermat's little theorem, the inverse is x to the power of the modulus less 2. */
void field_invert(const Field *field, Word *inverse, const Word *x, Word *spare) {
  Word *exponent = spare;
  integer_set(exponent, 2, field->length);
  integer_subtract(exponent, field->modulus, exponent, field->length);
  uint32_t bit = WORD_BITS * field->length - 1;
  while (bit > 0 && !integer_bit(exponent, bit)) bit--;
  integer_copy(inverse, x, field->length);
  while (bit--) {
    field_multiply(field, inverse, inverse, inverse);
    if (integer_bit(exponent, bit)) field_multiply(field, inverse, inverse, x);
  }
}
