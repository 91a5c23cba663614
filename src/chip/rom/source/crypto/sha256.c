/* SHA-256, from FIPS 180-4. */
#include "rom.h"

#define SUCCESS 0x77
#define BLOCK_BYTES 64
#define DIGEST_BYTES 32

/* Driverlib's SHA256_memory_t. Firmware may set `state` after the start, as it does to get SHA-224. */
typedef struct {
  uint32_t state[8];
  uint32_t bytes_low, bytes_high;
  /* The block so far, and then the last 16 words of its schedule. */
  uint32_t w[16];
} Sha256;

static const uint32_t INITIAL_STATE[8] = {
    0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19,
};

static const uint32_t K[64] = {
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
    0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
    0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
    0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
    0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
    0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2,
};

#define ROTATE(x, count) ((x) >> (count) | (x) << (32 - (count)))

static uint32_t next_in_schedule(uint32_t *w, uint32_t t) {
  uint32_t early = w[(t - 15) % 16], late = w[(t - 2) % 16];
  uint32_t sigma0 = ROTATE(early, 7) ^ ROTATE(early, 18) ^ early >> 3;
  uint32_t sigma1 = ROTATE(late, 17) ^ ROTATE(late, 19) ^ late >> 10;
  w[t % 16] += sigma0 + w[(t - 7) % 16] + sigma1;
  return w[t % 16];
}

static void compress(Sha256 *hash) {
  uint32_t *state = hash->state;
  uint32_t a = state[0], b = state[1], c = state[2], d = state[3];
  uint32_t e = state[4], f = state[5], g = state[6], h = state[7];
  for (uint32_t t = 0; t < COUNT_OF(K); t++) {
    uint32_t w = t < 16 ? hash->w[t] : next_in_schedule(hash->w, t);
    uint32_t t1 = h + (ROTATE(e, 6) ^ ROTATE(e, 11) ^ ROTATE(e, 25)) + ((e & f) ^ (~e & g)) + K[t] + w;
    uint32_t t2 = (ROTATE(a, 2) ^ ROTATE(a, 13) ^ ROTATE(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
    h = g;
    g = f;
    f = e;
    e = d + t1;
    d = c;
    c = b;
    b = a;
    a = t1 + t2;
  }
  state[0] += a;
  state[1] += b;
  state[2] += c;
  state[3] += d;
  state[4] += e;
  state[5] += f;
  state[6] += g;
  state[7] += h;
}

static void append(Sha256 *hash, uint8_t byte) {
  uint32_t *word = &hash->w[hash->bytes_low % BLOCK_BYTES / 4];
  *word = *word << 8 | byte;
  hash->bytes_low++;
  if (hash->bytes_low % BLOCK_BYTES != 0) return;
  if (hash->bytes_low == 0) hash->bytes_high++;
  compress(hash);
}

uint8_t sha256_start(Sha256 *hash) {
  memcpy(hash->state, INITIAL_STATE, sizeof hash->state);
  hash->bytes_low = 0;
  hash->bytes_high = 0;
  return SUCCESS;
}

uint8_t sha256_update(Sha256 *hash, const uint8_t *bytes, uint32_t count) {
  while (count--) append(hash, *bytes++);
  return SUCCESS;
}

uint8_t sha256_finish(Sha256 *hash, uint8_t *digest) {
  uint64_t bits = ((uint64_t)hash->bytes_high << 32 | hash->bytes_low) * 8;
  append(hash, 0x80);
  while (hash->bytes_low % BLOCK_BYTES != BLOCK_BYTES - sizeof bits) append(hash, 0);
  hash->w[14] = bits >> 32;
  hash->w[15] = bits;
  compress(hash);
  for (int i = 0; i < DIGEST_BYTES; i++) digest[i] = hash->state[i / 4] >> (24 - i % 4 * 8);
  return SUCCESS;
}

uint8_t sha256_hash(Sha256 *hash, uint8_t *digest, const uint8_t *bytes, uint32_t count) {
  sha256_start(hash);
  sha256_update(hash, bytes, count);
  return sha256_finish(hash, digest);
}
