/*
 * Key pairs, ECDH and ECDSA (FIPS 186-4), on the curve that the caller has pinned. Results are written last, so they
 * may take the place of operands. Keys are not validated: driverlib does that itself, or not at all.
 */
#include "ecc.h"

#include "curve.h"

#define LONGEST 255

#define TRY(check) \
  do { \
    Status status = check; \
    if (status != NO_ERROR) return status; \
  } while (0)

#define TRY_LENGTH(number, longest, NAME) \
  do { \
    if ((number)->length == 0) return NAME##_LENGTH_ZERO; \
    if ((number)->length > (longest)) return NAME##_TOO_LONG; \
  } while (0)

static bool is_even(const Number *number) { return number->words[0] % 2 == 0; }

static bool has_leading_zero(const Number *number) { return number->words[number->length - 1] == 0; }

static Status check_curve(void) {
  TRY_LENGTH(PRIME, LONGEST, MODULUS);
  if (is_even(PRIME)) return MODULUS_EVEN;
  if (has_leading_zero(PRIME)) return MODULUS_MSW_IS_ZERO;
  TRY_LENGTH(ORDER, PRIME->length, ORDER);
  TRY_LENGTH(COEFFICIENT_A, PRIME->length, A_COEF);
  /* The size trades memory for time on the chip. We add one bit at a time whatever it is. */
  return WINDOW_SIZE >= 2 && WINDOW_SIZE <= 5 ? NO_ERROR : BAD_WINDOW_SIZE;
}

static Status check_point(const Number *x, const Number *y) {
  TRY_LENGTH(x, PRIME->length, X_COORD);
  TRY_LENGTH(y, PRIME->length, Y_COORD);
  return NO_ERROR;
}

/* For signatures the order is a modulus too. */
static Status check_signature_domain(void) {
  if (ORDER->length > LONGEST) return ORDER_LARGER_THAN_255_WORDS;
  TRY(check_curve());
  if (is_even(ORDER)) return ORDER_EVEN;
  if (has_leading_zero(ORDER)) return ORDER_MSW_IS_ZERO;
  return check_point(GENERATOR_X, GENERATOR_Y);
}

static Status check_multiplication(const Number *scalar, const Number *x, const Number *y) {
  TRY(check_curve());
  TRY_LENGTH(scalar, ORDER->length, SCALAR);
  return check_point(x, y);
}

/* Leaves the product in the curve's `x` and `y`. */
static Curve *multiply(const Number *scalar, const Number *x, const Number *y) {
  Curve *curve = curve_allocate(WORK_ZONE, PRIME->length, 1);
  curve_set(curve, PRIME, COEFFICIENT_A);
  curve_set_point(curve, &curve->terms[0], x, y);
  integer_import(curve->terms[0].scalar, scalar, PRIME->length);
  curve_sum(curve);
  return curve;
}

Status ecc_make_key_pair(const Number *random, Number *private_key, Number *public_x, Number *public_y) {
  TRY(check_multiplication(random, GENERATOR_X, GENERATOR_Y));
  Curve *curve = multiply(random, GENERATOR_X, GENERATOR_Y);
  integer_export(private_key, random->words, random->length);
  integer_export(public_x, curve->x, PRIME->length);
  integer_export(public_y, curve->y, PRIME->length);
  return SCALAR_MUL_OK;
}

Status ecc_share_secret(const Number *private_key, const Number *public_x, const Number *public_y, Number *secret_x,
                        Number *secret_y) {
  TRY(check_multiplication(private_key, public_x, public_y));
  Curve *curve = multiply(private_key, public_x, public_y);
  integer_export(secret_x, curve->x, PRIME->length);
  integer_export(secret_y, curve->y, PRIME->length);
  return SCALAR_MUL_OK;
}

/* Turns the curve's field into the integers modulo the order, which takes the place of the coefficient. */
static const Field *switch_to_order(Curve *curve) {
  Word *order = curve->a;
  integer_import(order, ORDER, PRIME->length);
  curve_set_modulus(curve, order);
  return &curve->field;
}

/* Gives 1/number in Montgomery's form, so that its product with a plain integer is a plain quotient. */
static void import_inverse(Curve *curve, Word *inverse, const Number *number) {
  Word *x = curve->spare[0];
  integer_import(x, number, PRIME->length);
  field_multiply(&curve->field, x, x, curve->r_squared);
  field_invert(&curve->field, inverse, x, curve->spare[1]);
}

static void import_product(const Field *field, Word *product, const Number *number, const Word *factor) {
  integer_import(product, number, field->length);
  field_multiply(field, product, product, factor);
}

/* With the nonce k, r is the x of kG, and s = (digest + r key)/k, both modulo the order. */
Status ecc_sign(const Number *private_key, const Number *digest, const Number *nonce, Number *r, Number *s) {
  TRY(check_signature_domain());
  TRY_LENGTH(private_key, ORDER->length, KEY);
  TRY_LENGTH(digest, ORDER->length, DIGEST);
  TRY_LENGTH(nonce, ORDER->length, SCALAR);

  Curve *curve = multiply(nonce, GENERATOR_X, GENERATOR_Y);
  const Field *field = switch_to_order(curve);
  Word *sum = curve->y, *addend = curve->z, *inverse = curve->spare[2];
  field_multiply(field, curve->x, curve->x, curve->one);
  import_product(field, sum, private_key, curve->r_squared);
  field_multiply(field, sum, sum, curve->x);
  import_product(field, addend, digest, curve->one);
  field_add(field, sum, sum, addend);
  import_inverse(curve, inverse, nonce);
  field_multiply(field, sum, sum, inverse);

  integer_export(r, curve->x, ORDER->length);
  integer_export(s, sum, ORDER->length);
  return SIGN_OK;
}

/* Whether it lies in [1, order - 1]. */
static bool is_in_range(const Number *number) {
  if (integer_is_zero(number->words, number->length)) return false;
  return number->length < ORDER->length || integer_compare(number->words, ORDER->words, ORDER->length) < 0;
}

/* With the public key Q, the x of (digest/s)G + (r/s)Q must be r, modulo the order. */
Status ecc_verify(const Number *public_x, const Number *public_y, const Number *digest, const Number *r,
                  const Number *s) {
  TRY(check_signature_domain());
  TRY(check_point(public_x, public_y));
  TRY_LENGTH(digest, ORDER->length, DIGEST);
  TRY_LENGTH(r, ORDER->length, SIG_P1);
  TRY_LENGTH(s, ORDER->length, SIG_P2);
  if (!is_in_range(r) || !is_in_range(s)) return INVALID_SIGNATURE;

  Curve *curve = curve_allocate(WORK_ZONE, PRIME->length, 2);
  const Field *field = switch_to_order(curve);
  Word *inverse = curve->spare[2];
  import_inverse(curve, inverse, s);
  import_product(field, curve->terms[0].scalar, digest, inverse);
  import_product(field, curve->terms[1].scalar, r, inverse);

  curve_set(curve, PRIME, COEFFICIENT_A);
  curve_set_point(curve, &curve->terms[0], GENERATOR_X, GENERATOR_Y);
  curve_set_point(curve, &curve->terms[1], public_x, public_y);
  curve_sum(curve);

  /* A sum at infinity has an x of 0, which r is not. */
  switch_to_order(curve);
  field_multiply(field, curve->x, curve->x, curve->one);
  integer_import(curve->y, r, field->length);
  return integer_compare(curve->x, curve->y, field->length) == 0 ? VALID_SIGNATURE : INVALID_SIGNATURE;
}
