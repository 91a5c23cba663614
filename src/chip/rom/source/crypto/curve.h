/* Multiples of points on a curve y^2 = x^3 + ax + b over a prime field. Nothing here needs b. */
#pragma once

#include "field.h"

/* A point and what it is multiplied by. The coordinates are in Montgomery's form. */
typedef struct {
  Word *scalar, *x, *y;
} Term;

/* It lies at the start of the caller's work zone, and the integers that it points at follow it. */
typedef struct {
  Field field;
  Word *r_squared, *one, *a;
  /* The sum so far, in Jacobian coordinates: the point is (x/z^2, y/z^3), or at infinity if z is 0. */
  Word *x, *y, *z;
  Word *spare[4];
  uint32_t term_count;
  Term terms[2];
} Curve;

/* Divides up the work zone: 21 words, and `length` more for each of 11 integers and 3 a term. */
Curve *curve_allocate(Word *work_zone, uint32_t length, uint32_t term_count);

/* Sets `field`, `r_squared` and `one`. */
void curve_set_modulus(Curve *curve, const Word *modulus);

/* These two leave the terms' scalars as they are. */
void curve_set(Curve *curve, const Number *prime, const Number *a);
void curve_set_point(Curve *curve, Term *term, const Number *x, const Number *y);

/* Leaves the sum of the terms in `x` and `y`, as plain integers. At infinity both are 0. */
void curve_sum(Curve *curve);
