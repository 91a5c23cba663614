/* AES-128 in software, in the modes ECB, CTR (RFC 3686) and CCM (RFC 3610). All work in place. */
#include "aes.h"

#define SUCCESS 0
#define FAILURE (-1)

void ecb_encrypt(uint8_t *text, uint16_t length, const uint8_t *key) {
  for (uint32_t at = 0; at + AES_BLOCK <= length; at += AES_BLOCK) aes_encrypt(text + at, key);
}

void ecb_decrypt(uint8_t *text, uint16_t length, const uint8_t *key) {
  for (uint32_t at = 0; at + AES_BLOCK <= length; at += AES_BLOCK) aes_decrypt(text + at, key);
}

/* Lengths have 16 bits, so the counts that end a block do too. */
static void end_with(uint8_t *block, uint16_t count) {
  block[AES_BLOCK - 2] = count >> 8;
  block[AES_BLOCK - 1] = count;
}

/* Adds the key stream that comes from `prefix` with the counts from `first` on. */
static void add_key_stream(uint8_t *text, uint32_t length, const uint8_t *key, const uint8_t *prefix, uint32_t first) {
  for (uint32_t at = 0; at < length; at += AES_BLOCK) {
    uint8_t stream[AES_BLOCK];
    memcpy(stream, prefix, AES_BLOCK);
    end_with(stream, first + at / AES_BLOCK);
    aes_encrypt(stream, key);
    aes_xor(text + at, stream, clamp(length - at, 0, AES_BLOCK));
  }
}

uint8_t ctr_crypt(uint8_t *text, uint16_t length, const uint8_t *key, const uint8_t *nonce, const uint8_t *iv) {
  uint8_t prefix[AES_BLOCK] = {0};
  memcpy(prefix, nonce, 4);
  memcpy(prefix + 4, iv, 8);
  add_key_stream(text, length, key, prefix, 1);
  return SUCCESS;
}

typedef struct {
  const uint8_t *key;
  uint8_t counter[AES_BLOCK];
  uint8_t mac[AES_BLOCK];
} Ccm;

/* `length_size` is the L of RFC 3610. A tag of no bytes, as IEEE 802.15.4 allows, leaves plain encryption. */
static bool ccm_start(Ccm *ccm, const uint8_t *key, const uint8_t *nonce, uint32_t length_size, uint32_t tag_length) {
  if (length_size < 2 || length_size > 3 || tag_length > AES_BLOCK) return false;
  ccm->key = key;
  memset(ccm->counter, 0, AES_BLOCK);
  ccm->counter[0] = length_size - 1;
  memcpy(ccm->counter + 1, nonce, AES_BLOCK - 1 - length_size);
  return true;
}

/* Chains bytes into the MAC from `offset` in its block on, with zeros to fill the last block. */
static void ccm_chain(Ccm *ccm, uint32_t offset, const uint8_t *bytes, uint32_t count) {
  while (count--) {
    ccm->mac[offset++ % AES_BLOCK] ^= *bytes++;
    if (offset % AES_BLOCK == 0 || count == 0) aes_encrypt(ccm->mac, ccm->key);
  }
}

static void ccm_chain_header(Ccm *ccm, const uint8_t *header, uint16_t length) {
  /* From 0xFF00 on, the length takes 32 bits after the marker 0xFFFE. */
  uint8_t encoded[] = {0xff, 0xfe, 0, 0, length >> 8, length};
  uint32_t size = length < 0xff00 ? 2 : sizeof encoded;
  aes_xor(ccm->mac, encoded + sizeof encoded - size, size);
  ccm_chain(ccm, size, header, length);
}

/* Leaves the tag in `mac`, encrypted as it is sent. */
static void ccm_authenticate(Ccm *ccm, uint32_t tag_length, const uint8_t *header, uint16_t header_length,
                             const uint8_t *text, uint16_t length) {
  memcpy(ccm->mac, ccm->counter, AES_BLOCK);
  if (header_length > 0) ccm->mac[0] |= 0x40;
  if (tag_length > 2) ccm->mac[0] |= (tag_length - 2) / 2 << 3;
  end_with(ccm->mac, length);
  aes_encrypt(ccm->mac, ccm->key);
  if (header_length > 0) ccm_chain_header(ccm, header, header_length);
  ccm_chain(ccm, 0, text, length);
  add_key_stream(ccm->mac, AES_BLOCK, ccm->key, ccm->counter, 0);
}

int8_t ccm_encrypt(uint8_t encrypts, uint8_t tag_length, const uint8_t *nonce, uint8_t *text, uint16_t length,
                   const uint8_t *header, uint16_t header_length, const uint8_t *key, uint8_t *tag,
                   uint8_t length_size) {
  Ccm ccm;
  if (!ccm_start(&ccm, key, nonce, length_size, tag_length)) return FAILURE;
  ccm_authenticate(&ccm, tag_length, header, header_length, text, length);
  if (encrypts) add_key_stream(text, length, key, ccm.counter, 1);
  memcpy(tag, ccm.mac, tag_length);
  return SUCCESS;
}

/* The tag that was received ends the text, as for CRYPTOCcmInvAuthDecrypt. `tag` gets the one that we work out. */
int8_t ccm_decrypt(uint8_t decrypts, uint8_t tag_length, const uint8_t *nonce, uint8_t *text, uint16_t length,
                   const uint8_t *header, uint16_t header_length, const uint8_t *key, uint8_t *tag,
                   uint8_t length_size) {
  Ccm ccm;
  if (length < tag_length || !ccm_start(&ccm, key, nonce, length_size, tag_length)) return FAILURE;
  length -= tag_length;
  if (decrypts) add_key_stream(text, length, key, ccm.counter, 1);
  ccm_authenticate(&ccm, tag_length, header, header_length, text, length);
  bool is_authentic = memcmp(text + length, ccm.mac, tag_length) == 0;
  memcpy(tag, ccm.mac, tag_length);
  return is_authentic ? SUCCESS : FAILURE;
}
