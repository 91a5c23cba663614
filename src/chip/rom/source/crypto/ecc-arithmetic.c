/*
 * The steps of arithmetic with which the CC13x0's later driverlib checks that a key is in range and on the curve.
 * Their operands are bare words in buffers that have two to spare.
 */
#include "ecc.h"
#include "field.h"

uint32_t ecc_length_of(const Number *number) { return number->length; }

uint32_t ecc_import(Word *to, const Number *from) {
  integer_copy(to, from->words, from->length);
  return from->length;
}

void ecc_set_length(uint32_t length) { CURRENT_LENGTH = length; }

void ecc_set_modulus(const Word *modulus, uint32_t length) {
  CURRENT_MODULUS = modulus;
  CURRENT_LENGTH = length;
}

/* Returns the borrow. Driverlib also expects the word above the difference to be 0. */
uint32_t ecc_subtract(Word *difference, const Word *x, const Word *y) {
  difference[CURRENT_LENGTH] = 0;
  return integer_subtract(difference, x, y, CURRENT_LENGTH);
}

void ecc_modular_add(Word *sum, const Word *x, const Word *y) {
  Field field;
  field_init(&field, CURRENT_MODULUS, CURRENT_LENGTH, NULL);
  field_add(&field, sum, x, y);
}

/* Montgomery's product. The caller has the work zone for its operands, so our room is on the stack. */
void ecc_modular_multiply(Word *product, const Word *x, const Word *y) {
  Word room[CURRENT_LENGTH];
  Field field;
  field_init(&field, CURRENT_MODULUS, CURRENT_LENGTH, room);
  field_multiply(&field, product, x, y);
}
