/* What the elliptic curve entries share with driverlib. */
#pragma once

#include "integer.h"

/* Driverlib has firmware keep 0x20004F2C-0x20004FFF free for the ROM, and its ECC_initialize fills these in. */
#define WINDOW_SIZE (*(const uint8_t *)0x20004f40)
#define WORK_ZONE (*(Word **)0x20004f44)
#define PRIME (*(const Number **)0x20004f48)
#define ORDER (*(const Number **)0x20004f4c)
#define COEFFICIENT_A (*(const Number **)0x20004f50)
#define GENERATOR_X (*(const Number **)0x20004fa0)
#define GENERATOR_Y (*(const Number **)0x20004fa4)

/* Our own choice of two other words there, for what ecc-arithmetic.c must keep between calls. */
#define CURRENT_LENGTH (*(uint32_t *)0x20004f54)
#define CURRENT_MODULUS (*(const Word **)0x20004f58)

typedef enum {
  /* Only between our own functions. */
  NO_ERROR = 0,

  SCALAR_MUL_OK = 0x99,
  SIGN_OK = 0x32,
  VALID_SIGNATURE = 0xa5,
  INVALID_SIGNATURE = 0x5a,

  BAD_WINDOW_SIZE = 0x66,
  MODULUS_EVEN = 0xdc,
  MODULUS_MSW_IS_ZERO = 0x30,
  ORDER_EVEN = 0x82,
  ORDER_MSW_IS_ZERO = 0x23,
  ORDER_LARGER_THAN_255_WORDS = 0x28,

  MODULUS_LENGTH_ZERO = 0x08,
  MODULUS_TOO_LONG = 0xd2,
  ORDER_LENGTH_ZERO = 0x6c,
  ORDER_TOO_LONG = 0xc6,
  A_COEF_LENGTH_ZERO = 0xc5,
  A_COEF_TOO_LONG = 0x5c,
  X_COORD_LENGTH_ZERO = 0xc3,
  X_COORD_TOO_LONG = 0x3c,
  Y_COORD_LENGTH_ZERO = 0x56,
  Y_COORD_TOO_LONG = 0x65,
  SCALAR_LENGTH_ZERO = 0x53,
  SCALAR_TOO_LONG = 0x35,
  KEY_LENGTH_ZERO = 0x52,
  KEY_TOO_LONG = 0x25,
  DIGEST_LENGTH_ZERO = 0x72,
  DIGEST_TOO_LONG = 0x27,
  SIG_P1_LENGTH_ZERO = 0x12,
  SIG_P1_TOO_LONG = 0x11,
  SIG_P2_LENGTH_ZERO = 0x21,
  SIG_P2_TOO_LONG = 0x22,
} Status;
