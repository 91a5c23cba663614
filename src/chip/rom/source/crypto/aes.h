#pragma once

#include "rom.h"

#define AES_BLOCK 16

/* In place, with a key of 16 bytes. */
void aes_encrypt(uint8_t *block, const uint8_t *key);
void aes_decrypt(uint8_t *block, const uint8_t *key);

void aes_xor(uint8_t *to, const uint8_t *from, uint32_t count);
