/* AES with a key from the key store. Each operation is started here and runs by DMA (manual chapter 10). */
#include "interrupt.h"

enum { AES_OK = 0, AES_KEY_UNREADABLE = 1, AES_BUS_ERROR = 3, AES_NOT_AUTHENTIC = 4, AES_BUSY = 11 };
enum { BLOCK_SIZE = 16, KEY_OF_128_BITS = 1 };

#define COMPLETIONS (CRYPTO_IRQSTAT_DMA_IN_DONE | CRYPTO_IRQSTAT_RESULT_AVAIL)

typedef union {
  uint32_t words[BLOCK_SIZE / 4];
  uint8_t bytes[BLOCK_SIZE];
} Block;

typedef struct {
  bool encrypt, has_payload, interrupt;
  uint32_t key, tag_size, length_field_size, header_size, payload_size;
  const void *nonce, *header;
  void *payload;
} Ccm;

/* The interrupt signals a result, if the caller wants it. */
static void await_result(bool interrupt) {
  REG(CRYPTO_IRQCLR) = COMPLETIONS;
  REG(CRYPTO_IRQEN) = CRYPTO_IRQEN_RESULT_AVAIL;
  if (!interrupt) return;
  IntPendClear(CRYPTO_INTERRUPT);
  IntEnable(CRYPTO_INTERRUPT);
}

static bool load_key(uint32_t key) {
  REG(CRYPTO_IRQTYPE) = CRYPTO_IRQTYPE_LEVEL;
  REG(CRYPTO_ALGSEL) = CRYPTO_ALGSEL_AES;
  REG(CRYPTO_KEYREADAREA) = key;
  while (REG(CRYPTO_KEYREADAREA) & CRYPTO_KEYREADAREA_BUSY) {}
  return !(REG(CRYPTO_IRQSTAT) & CRYPTO_IRQSTAT_KEY_ST_RD_ERR);
}

static void load_iv(const uint32_t *iv) {
  for (size_t i = 0; i < BLOCK_SIZE / 4; i++) REG(CRYPTO_AESIV_0 + 4 * i) = iv[i];
}

static void load_context(uint32_t mode, bool encrypt, uint32_t size) {
  REG(CRYPTO_AESCTL) = mode | PUT(CRYPTO_AESCTL_KEY_SIZE, KEY_OF_128_BITS) | PUT(CRYPTO_AESCTL_DIR, encrypt);
  REG(CRYPTO_AESDATALEN0) = size;
  REG(CRYPTO_AESDATALEN1) = 0;
}

static void start_input(const void *input, uint32_t size) {
  REG(CRYPTO_DMACH0CTL) |= CRYPTO_DMACH0CTL_EN;
  REG(CRYPTO_DMACH0EXTADDR) = (uint32_t)input;
  REG(CRYPTO_DMACH0LEN) = size;
}

static void start_transfer(const void *input, void *output, uint32_t size) {
  start_input(input, size);
  REG(CRYPTO_DMACH1CTL) |= CRYPTO_DMACH1CTL_EN;
  REG(CRYPTO_DMACH1EXTADDR) = (uint32_t)output;
  REG(CRYPTO_DMACH1LEN) = size;
}

static uint32_t CRYPTOAesEcb(const void *input, void *output, uint32_t key, bool encrypt, bool interrupt) {
  await_result(interrupt);
  if (!load_key(key)) return AES_KEY_UNREADABLE;
  load_context(0, encrypt, BLOCK_SIZE);
  start_transfer(input, output, BLOCK_SIZE);
  return AES_OK;
}

static uint32_t CRYPTOAesCbc(const void *input, void *output, uint32_t size, const uint32_t *iv, uint32_t key,
                             bool encrypt, bool interrupt) {
  await_result(interrupt);
  if (!load_key(key)) return AES_KEY_UNREADABLE;
  load_iv(iv);
  load_context(CRYPTO_AESCTL_SAVE_CONTEXT | CRYPTO_AESCTL_CBC, encrypt, size);
  REG(CRYPTO_AESAUTHLEN) = 0;
  start_transfer(input, output, size);
  return AES_OK;
}

/* Serves as the status entry of every mode. */
static uint32_t CRYPTOStatus(void) {
  uint32_t status = REG(CRYPTO_DMASTAT);
  if (status & (CRYPTO_DMASTAT_CH0_ACTIVE | CRYPTO_DMASTAT_CH1_ACTIVE)) return AES_BUSY;
  if (status & CRYPTO_DMASTAT_PORT_ERR) return AES_BUS_ERROR;
  IntDisable(CRYPTO_INTERRUPT);
  return AES_OK;
}

/* The IV is counter block 0: flags, the nonce, and a zero count (RFC 3610, 2.3). */
static void load_ccm_context(const Ccm *ccm) {
  Block iv = {.bytes = {ccm->length_field_size - 1}};
  memcpy(&iv.bytes[1], ccm->nonce, BLOCK_SIZE - 1 - ccm->length_field_size);
  load_iv(iv.words);
  uint32_t sizes = PUT(CRYPTO_AESCTL_CCM_L, ccm->length_field_size - 1) |
                   PUT(CRYPTO_AESCTL_CCM_M, ccm->tag_size < 2 ? 0 : ccm->tag_size / 2 - 1) |
                   PUT(CRYPTO_AESCTL_CTR_WIDTH, CRYPTO_AESCTL_CTR_WIDTH_128_BIT);
  load_context(CRYPTO_AESCTL_SAVE_CONTEXT | CRYPTO_AESCTL_CCM | CRYPTO_AESCTL_CTR | sizes, ccm->encrypt,
               ccm->payload_size);
  REG(CRYPTO_AESAUTHLEN) = ccm->header_size;
}

static bool feed_header(const Ccm *ccm) {
  start_input(ccm->header, ccm->header_size);
  while (!(REG(CRYPTO_IRQSTAT) & (CRYPTO_IRQSTAT_DMA_IN_DONE | CRYPTO_IRQSTAT_DMA_BUS_ERR))) {}
  return !(REG(CRYPTO_IRQSTAT) & CRYPTO_IRQSTAT_DMA_BUS_ERR);
}

/* The payload is transformed in place. */
static uint32_t start_ccm(const Ccm *ccm) {
  IntDisable(CRYPTO_INTERRUPT);
  REG(CRYPTO_IRQCLR) = COMPLETIONS;
  REG(CRYPTO_IRQEN) = COMPLETIONS;
  if (!load_key(ccm->key)) return AES_KEY_UNREADABLE;
  load_ccm_context(ccm);
  if (ccm->header_size && !feed_header(ccm)) return AES_BUS_ERROR;
  await_result(ccm->interrupt);
  if (ccm->has_payload) start_transfer(ccm->payload, ccm->payload, ccm->payload_size);
  return AES_OK;
}

static uint32_t CRYPTOCcmAuthEncrypt(bool has_payload, uint32_t tag_size, const void *nonce, void *payload,
                                     uint32_t payload_size, const void *header, uint32_t header_size, uint32_t key,
                                     uint32_t length_field_size, bool interrupt) {
  return start_ccm(&(Ccm){true, has_payload, interrupt, key, tag_size, length_field_size, header_size, payload_size,
                          nonce, header, payload});
}

/* The message is the payload followed by its tag. */
static uint32_t CRYPTOCcmInvAuthDecrypt(bool has_payload, uint32_t tag_size, const void *nonce, void *message,
                                        uint32_t message_size, const void *header, uint32_t header_size, uint32_t key,
                                        uint32_t length_field_size, bool interrupt) {
  return start_ccm(&(Ccm){false, has_payload, interrupt, key, tag_size, length_field_size, header_size,
                          message_size - tag_size, nonce, header, message});
}

static uint32_t CRYPTOCcmAuthEncryptResultGet(uint32_t tag_size, void *tag) {
  Block whole;
  REG(CRYPTO_ALGSEL) = 0;
  while (!(REG(CRYPTO_AESCTL) & CRYPTO_AESCTL_SAVED_CONTEXT_RDY)) {}
  for (size_t i = 0; i < COUNT_OF(whole.words); i++) whole.words[i] = REG(CRYPTO_AESTAGOUT_0 + 4 * i);
  REG(CRYPTO_IRQCLR) = COMPLETIONS;
  memcpy(tag, whole.bytes, tag_size);
  return AES_OK;
}

static uint32_t CRYPTOCcmInvAuthDecryptResultGet(uint32_t tag_size, const uint8_t *message, uint32_t message_size,
                                                 void *tag) {
  CRYPTOCcmAuthEncryptResultGet(tag_size, tag);
  return memcmp(tag, message + message_size - tag_size, tag_size) ? AES_NOT_AUTHENTIC : AES_OK;
}

ABSENT(UnpublishedCryptoEntry2)

Entry CRYPTO_TABLE[] = {
    [0] = CRYPTOAesEcb,
    [1] = CRYPTOStatus,
    [2] = UnpublishedCryptoEntry2,
    [3] = CRYPTOCcmAuthEncrypt,
    [4] = CRYPTOCcmAuthEncryptResultGet,
    [5] = CRYPTOStatus,
    [6] = CRYPTOCcmInvAuthDecrypt,
    [7] = CRYPTOCcmInvAuthDecryptResultGet,
    [8] = CRYPTOStatus,
    [9] = CRYPTOAesCbc,
    [10] = CRYPTOStatus,
};
