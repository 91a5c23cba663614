/* Where the bootloader starts, and its packet protocol (manual 8.2.1). */
#include "bootloader.h"

#include "flash.h"
#include "hapi.h"

/* It keeps to the lowest 4 KB of SRAM (manual 8.2.3.11). */
#define STACK_TOP 0x20001000

extern Entry BOOTLOADER_VECTORS[];

static uint8_t checksum_of(const Payload *payload) {
  uint8_t sum = 0;
  for (uint32_t i = 0; i < payload->size; i++) sum += payload->bytes[i];
  return sum;
}

/* Either side may send zeros while it has nothing to say. */
static uint8_t receive_nonzero(Link link) {
  uint8_t byte;
  do byte = link_receive(link);
  while (byte == 0);
  return byte;
}

static bool receive_packet(Link link, Payload *payload) {
  uint8_t size = receive_nonzero(link);
  if (size < PACKET_HEADER) return false;
  uint8_t checksum = link_receive(link);
  payload->size = size - PACKET_HEADER;
  for (uint32_t i = 0; i < payload->size; i++) payload->bytes[i] = link_receive(link);
  return payload->size > 0 && checksum == checksum_of(payload);
}

/* An SSI master takes whatever comes once the size is out, so nothing may be left to work out by then. */
static void send_packet(Link link, const Payload *payload) {
  uint8_t checksum = checksum_of(payload);
  link_send(link, payload->size + PACKET_HEADER);
  link_send(link, checksum);
  for (uint32_t i = 0; i < payload->size; i++) link_send(link, payload->bytes[i]);
}

static void answer_packet(Link link, Session *session) {
  Payload request;
  bool intact = receive_packet(link, &request);
  session->reply.size = 0;
  if (intact) run_command(session, &request);
  link_send(link, 0);
  link_send(link, intact ? ACK : NACK);
  if (session->reset_wanted) {
    link_flush(link);
    HapiResetDevice();
  }
  if (session->reply.size) send_packet(link, &session->reply);
  link_hand_over(link);
  /* The host acknowledges a reply; if it refuses one, it repeats its command. */
  if (session->reply.size) receive_nonzero(link);
}

/* Flash that was never written stands for a chip as it is delivered. */
static bool is_enabled(void) {
  uint32_t configuration = REG(CCFG_BL_CONFIG);
  bool blank = (configuration & REG(CCFG_CCFG_TAP_DAP_0)) == ~0u;
  return blank || GET(configuration, CCFG_BL_CONFIG_BOOTLOADER_ENABLE) == CCFG_ENABLED;
}

static _Noreturn void bootloader_disabled(void) {
  for (;;) wait_for_interrupt();
}

static _Noreturn void bootloader_fault(void) {
  for (;;) wait_for_interrupt();
}

/* Interrupts only end its sleep, and are never taken. */
__attribute__((used)) static _Noreturn void bootloader_main(void) {
  mask_interrupts();
  REG(CPU_SCS_VTOR) = (uint32_t)BOOTLOADER_VECTORS;
  if (!is_enabled()) bootloader_disabled();
  Link link = link_open();
  Session session = {.status = STATUS_SUCCESS};
  for (;;) answer_packet(link, &session);
}

/* Sets its own stack, so that firmware may jump here too. */
__attribute__((naked)) void bootloader_entry(void) {
  __asm__("ldr r0, =BOOTLOADER_VECTORS\n ldr sp, [r0]\n b bootloader_main");
}

/* The stack, then reset, NMI and HardFault. */
__attribute__((section(".vectors"))) Entry BOOTLOADER_VECTORS[] = {
    (void *)STACK_TOP, bootloader_entry, bootloader_fault, bootloader_fault};
