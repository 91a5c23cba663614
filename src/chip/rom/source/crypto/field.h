/*
 * Arithmetic modulo an odd prime, by Montgomery's method: x is held as xR, where R is 2 to the power of the number of
 * bits in `length` words, and so a product is reduced without a division.
 */
#pragma once

#include "integer.h"

typedef struct {
  uint32_t length;
  const Word *modulus;
  /* The multiple of the modulus that clears a low word of 1: -1/modulus, in one word. */
  Word reducer;
  /* Room for a product in the making, of `length` words. */
  Word *product;
} Field;

void field_init(Field *field, const Word *modulus, uint32_t length, Word *product);

/* Operands are less than the modulus, and a result may take the place of either. */
void field_add(const Field *field, Word *sum, const Word *x, const Word *y);
void field_subtract(const Field *field, Word *difference, const Word *x, const Word *y);

/* Gives xy/R. That is in Montgomery's form if both are, and plain if one is. `x` may exceed the modulus. */
void field_multiply(const Field *field, Word *product, const Word *x, const Word *y);

/* A product with R squared brings an integer into Montgomery's form. */
void field_r_squared(const Field *field, Word *result);

/* In Montgomery's form; 0 gives 0. Overwrites `spare`. The three must be apart. */
void field_invert(const Field *field, Word *inverse, const Word *x, Word *spare);
