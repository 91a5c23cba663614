/* The curve P-256, from FIPS 186-4, appendix D.1.2.3. */
#include "integer.h"

/* Takes the words in the order in which the standard prints them. */
#define NUMBER(w7, w6, w5, w4, w3, w2, w1, w0) {8, {w0, w1, w2, w3, w4, w5, w6, w7}}

const Number P256_PRIME =
    NUMBER(0xffffffff, 0x00000001, 0x00000000, 0x00000000, 0x00000000, 0xffffffff, 0xffffffff, 0xffffffff);
const Number P256_ORDER =
    NUMBER(0xffffffff, 0x00000000, 0xffffffff, 0xffffffff, 0xbce6faad, 0xa7179e84, 0xf3b9cac2, 0xfc632551);
const Number P256_A =
    NUMBER(0xffffffff, 0x00000001, 0x00000000, 0x00000000, 0x00000000, 0xffffffff, 0xffffffff, 0xfffffffc);
const Number P256_B =
    NUMBER(0x5ac635d8, 0xaa3a93e7, 0xb3ebbd55, 0x769886bc, 0x651d06b0, 0xcc53b0f6, 0x3bce3c3e, 0x27d2604b);
const Number P256_GENERATOR_X =
    NUMBER(0x6b17d1f2, 0xe12c4247, 0xf8bce6e5, 0x63a440f2, 0x77037d81, 0x2deb33a0, 0xf4a13945, 0xd898c296);
const Number P256_GENERATOR_Y =
    NUMBER(0x4fe342e2, 0xfe1a7f9b, 0x8ee7eb4a, 0x7c0f9e16, 0x2bce3357, 0x6b315ece, 0xcbb64068, 0x37bf51f5);
