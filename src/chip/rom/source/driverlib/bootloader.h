/* The serial bootloader (manual chapter 8), in three layers: a link, packets over it, and commands. */
#pragma once

#include "rom.h"

typedef enum { LINK_UART, LINK_SSI } Link;

enum { ACK = 0xcc, NACK = 0x33 };

/* Waits until the host speaks on one of the two interfaces. */
Link link_open(void);
uint8_t link_receive(Link link);
void link_send(Link link, uint8_t byte);
/* Called after the last byte of an answer, before the host's turn. */
void link_hand_over(Link link);
/* Returns when the host has all that was sent. */
void link_flush(Link link);

/* A packet's first byte counts itself and the checksum. */
enum { PACKET_HEADER = 2, MAX_PAYLOAD = UINT8_MAX - PACKET_HEADER };

typedef struct {
  uint32_t size;
  uint8_t bytes[MAX_PAYLOAD];
} Payload;

typedef enum {
  STATUS_SUCCESS = 0x40,
  STATUS_UNKNOWN_COMMAND = 0x41,
  STATUS_INVALID_COMMAND = 0x42,
  STATUS_INVALID_ADDRESS = 0x43,
  STATUS_FLASH_FAIL = 0x44,
} Status;

typedef struct {
  Status status;
  /* Where the download goes on, and how much of it is still to come. */
  uint32_t download_address, download_left;
  /* What a command leaves to be done once it is acknowledged. */
  Payload reply;
  bool reset_wanted;
} Session;

void run_command(Session *session, const Payload *request);
Status set_ccfg_field(uint32_t id, uint32_t value);
