/* The hard API's checksums and statistics. */
#include "hapi.h"

#define CRC_POLYNOMIAL 0xedb88320u
#define CRC_STEP(crc) ((crc) >> 1 ^ ((crc) & 1 ? CRC_POLYNOMIAL : 0))
#define CRC_OF(nibble) CRC_STEP(CRC_STEP(CRC_STEP(CRC_STEP(nibble))))
#define FOUR_CRCS(first) CRC_OF(first), CRC_OF(first + 1), CRC_OF(first + 2), CRC_OF(first + 3)

static const uint32_t CRC_OF_NIBBLE[16] = {FOUR_CRCS(0), FOUR_CRCS(4), FOUR_CRCS(8), FOUR_CRCS(12)};

static uint32_t past_nibble(uint32_t crc) { return crc >> 4 ^ CRC_OF_NIBBLE[crc % 16]; }

/* The CRC-32 of IEEE 802.3. */
uint32_t HapiCrc32(const volatile uint8_t *bytes, uint32_t count, uint32_t repeats) {
  uint32_t crc = ~0u;
  for (uint32_t i = 0; i < count; i++) {
    uint32_t left = repeats;
    do crc = past_nibble(past_nibble(crc ^ bytes[i]));
    while (left--);
  }
  return ~crc;
}

static uint32_t ones_complement_sum(uint32_t left, uint32_t right) {
  uint32_t sum = left + right;
  return sum > UINT16_MAX ? sum - UINT16_MAX : sum;
}

/* As on the chip, the upper half of each word comes first. */
uint32_t HapiFletcher32(const volatile uint16_t *halfwords, uint16_t count, uint16_t repeats) {
  uint32_t sum = UINT16_MAX, sum_of_sums = UINT16_MAX;
  for (uint32_t i = 0; i < count; i++) {
    for (uint32_t pass = 0; pass <= repeats; pass++) {
      sum = ones_complement_sum(sum, halfwords[i ^ 1]);
      sum_of_sums = ones_complement_sum(sum_of_sums, sum);
    }
  }
  return sum_of_sums << 16 | sum;
}

uint32_t HapiMinValue(const uint32_t *values, uint32_t count) {
  uint32_t least = UINT32_MAX;
  for (uint32_t i = 0; i < count; i++) least = values[i] < least ? values[i] : least;
  return least;
}

uint32_t HapiMaxValue(const uint32_t *values, uint32_t count) {
  uint32_t greatest = 0;
  for (uint32_t i = 0; i < count; i++) greatest = values[i] > greatest ? values[i] : greatest;
  return greatest;
}

/* Long division, since the ROM links no run-time library. */
static uint64_t quotient(uint64_t dividend, uint32_t divisor) {
  uint64_t remainder = 0;
  for (int bit = 0; bit < 64; bit++) {
    remainder = remainder << 1 | dividend >> 63;
    dividend <<= 1;
    if (remainder < divisor) continue;
    remainder -= divisor;
    dividend |= 1;
  }
  return dividend;
}

static uint32_t square_root(uint64_t square) {
  uint32_t root = 0;
  for (uint32_t bit = 1u << 31; bit; bit >>= 1) {
    if ((uint64_t)(root | bit) * (root | bit) <= square) root |= bit;
  }
  return root;
}

uint32_t HapiMeanValue(const uint32_t *values, uint32_t count) {
  uint64_t sum = 0;
  for (uint32_t i = 0; i < count; i++) sum += values[i];
  return quotient(sum, count);
}

/* Of the whole population, about its mean rounded down. */
uint32_t HapiStandDeviationValue(const uint32_t *values, uint32_t count) {
  uint32_t mean = HapiMeanValue(values, count);
  uint64_t squares = 0;
  for (uint32_t i = 0; i < count; i++) {
    uint32_t distance = values[i] > mean ? values[i] - mean : mean - values[i];
    squares += (uint64_t)distance * distance;
  }
  return square_root(quotient(squares, count));
}
