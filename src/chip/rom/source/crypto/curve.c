#include "curve.h"

#define ADD(sum, x, y) field_add(&curve->field, sum, x, y)
#define SUBTRACT(difference, x, y) field_subtract(&curve->field, difference, x, y)
#define MULTIPLY(product, x, y) field_multiply(&curve->field, product, x, y)
#define COPY(to, from) integer_copy(to, from, curve->field.length)
#define IS_ZERO(x) integer_is_zero(x, curve->field.length)

static Word *take(Word **free, uint32_t length) {
  *free += length;
  return *free - length;
}

Curve *curve_allocate(Word *work_zone, uint32_t length, uint32_t term_count) {
  Curve *curve = (Curve *)work_zone;
  Word *free = (Word *)(curve + 1);
  curve->field.length = length;
  curve->field.product = take(&free, length);
  curve->r_squared = take(&free, length);
  curve->one = take(&free, length);
  curve->a = take(&free, length);
  curve->x = take(&free, length);
  curve->y = take(&free, length);
  curve->z = take(&free, length);
  for (size_t i = 0; i < COUNT_OF(curve->spare); i++) curve->spare[i] = take(&free, length);
  curve->term_count = term_count;
  for (Term *term = curve->terms; term < curve->terms + term_count; term++) {
    term->scalar = take(&free, length);
    term->x = take(&free, length);
    term->y = take(&free, length);
  }
  return curve;
}

static void import(Curve *curve, Word *to, const Number *from) {
  integer_import(to, from, curve->field.length);
  MULTIPLY(to, to, curve->r_squared);
}

void curve_set_modulus(Curve *curve, const Word *modulus) {
  field_init(&curve->field, modulus, curve->field.length, curve->field.product);
  field_r_squared(&curve->field, curve->r_squared);
  integer_set(curve->one, 1, curve->field.length);
  MULTIPLY(curve->one, curve->one, curve->r_squared);
}

void curve_set(Curve *curve, const Number *prime, const Number *a) {
  curve_set_modulus(curve, prime->words);
  import(curve, curve->a, a);
}

void curve_set_point(Curve *curve, Term *term, const Number *x, const Number *y) {
  import(curve, term->x, x);
  import(curve, term->y, y);
}

/* With m = 3x^2 + az^4 and s = 4xy^2, the double is x' = m^2 - 2s, y' = m(s - x') - 8y^4, z' = 2yz. */
static void double_sum(Curve *curve) {
  Word *x = curve->x, *y = curve->y, *z = curve->z;
  Word *m = curve->spare[0], *s = curve->spare[1];
  if (IS_ZERO(z)) return;

  MULTIPLY(m, z, z);
  MULTIPLY(m, m, m);
  MULTIPLY(m, m, curve->a);
  MULTIPLY(s, x, x);
  for (int i = 0; i < 3; i++) ADD(m, m, s);

  MULTIPLY(z, y, z);
  ADD(z, z, z);

  MULTIPLY(y, y, y);
  ADD(y, y, y); /* 2y^2 */
  MULTIPLY(s, x, y);
  ADD(s, s, s);
  MULTIPLY(y, y, y);
  ADD(y, y, y); /* 8y^4 */

  MULTIPLY(x, m, m);
  SUBTRACT(x, x, s);
  SUBTRACT(x, x, s);

  SUBTRACT(s, s, x);
  MULTIPLY(s, m, s);
  SUBTRACT(y, s, y);
}

/*
 * Adds the point (u, v). With dx = uz^2 - x and dy = vz^3 - y, the sum is x' = dy^2 - dx^3 - 2x dx^2,
 * y' = dy(x dx^2 - x') - y dx^3, z' = z dx. For opposite points dx is 0, and so the sum is at infinity.
 */
static void add_to_sum(Curve *curve, const Word *u, const Word *v) {
  Word *x = curve->x, *y = curve->y, *z = curve->z;
  Word *dx = curve->spare[0], *dy = curve->spare[1], *square = curve->spare[2], *cube = curve->spare[3];
  if (IS_ZERO(z)) {
    COPY(x, u);
    COPY(y, v);
    COPY(z, curve->one);
    return;
  }

  MULTIPLY(square, z, z);
  MULTIPLY(cube, square, z);
  MULTIPLY(dx, u, square);
  SUBTRACT(dx, dx, x);
  MULTIPLY(dy, v, cube);
  SUBTRACT(dy, dy, y);
  if (IS_ZERO(dx) && IS_ZERO(dy)) {
    double_sum(curve);
    return;
  }

  MULTIPLY(z, z, dx);

  MULTIPLY(square, dx, dx);
  MULTIPLY(cube, square, dx);
  MULTIPLY(square, x, square); /* x dx^2 */
  MULTIPLY(x, dy, dy);
  SUBTRACT(x, x, cube);
  SUBTRACT(x, x, square);
  SUBTRACT(x, x, square);

  SUBTRACT(square, square, x);
  MULTIPLY(square, dy, square);
  MULTIPLY(y, y, cube);
  SUBTRACT(y, square, y);
}

static void make_affine(Curve *curve) {
  Word *inverse = curve->spare[0], *power = curve->spare[1];
  field_invert(&curve->field, inverse, curve->z, power);
  /* The powers of 1/z are plain, and so their products with the coordinates are too. */
  integer_set(power, 1, curve->field.length);
  MULTIPLY(power, power, inverse);
  MULTIPLY(power, power, inverse);
  MULTIPLY(curve->x, curve->x, power);
  MULTIPLY(power, power, inverse);
  MULTIPLY(curve->y, curve->y, power);
}

/* Doubles and adds, from the scalars' top bits down. The terms share the doublings. */
void curve_sum(Curve *curve) {
  integer_set(curve->z, 0, curve->field.length);
  for (uint32_t bit = WORD_BITS * curve->field.length; bit--;) {
    double_sum(curve);
    for (const Term *term = curve->terms; term < curve->terms + curve->term_count; term++) {
      if (integer_bit(term->scalar, bit)) add_to_sum(curve, term->x, term->y);
    }
  }
  make_affine(curve);
}
