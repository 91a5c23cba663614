/* The bootloader's commands (manual 8.2.3). */
#include "bootloader.h"
#include "flash.h"
#include "hapi.h"

enum { BYTE_ACCESS, WORD_ACCESS };
enum { SHORTEST_CRC = 9 };

/* The bytes after the command's own. */
typedef struct {
  const uint8_t *bytes;
  uint32_t size;
} Arguments;

typedef Status Handler(Session *session, Arguments arguments);

/* Numbers travel with their highest byte first. */
static uint32_t number_at(Arguments arguments, uint32_t offset) {
  uint32_t number = 0;
  for (uint32_t i = 0; i < 4; i++) number = number << 8 | arguments.bytes[offset + i];
  return number;
}

static void reply_with_number(Session *session, uint32_t number) {
  for (int shift = 24; shift >= 0; shift -= 8) session->reply.bytes[session->reply.size++] = number >> shift;
}

static Status status_of_flash(uint32_t result) {
  if (result == FLASH_OK) return STATUS_SUCCESS;
  return result == FLASH_BAD_ARGUMENT ? STATUS_INVALID_ADDRESS : STATUS_FLASH_FAIL;
}

/* The host may name any address. Between these two calls, a bus error is recorded but not taken (manual 2.7.4.31). */
static void ignore_bus_errors(void) {
  REG(CPU_SCS_CCR) |= CPU_SCS_CCR_BFHFNMIGN;
  __asm__ volatile("cpsid f\n isb" ::: "memory");
}

static bool had_bus_error(void) { return REG(CPU_SCS_CFSR) & (CPU_SCS_CFSR_PRECISERR | CPU_SCS_CFSR_IMPRECISERR); }

static Status heed_bus_errors(void) {
  __asm__ volatile("dsb" ::: "memory");
  bool failed = had_bus_error();
  REG(CPU_SCS_CFSR) = REG(CPU_SCS_CFSR);
  __asm__ volatile("cpsie f" ::: "memory");
  REG(CPU_SCS_CCR) &= ~CPU_SCS_CCR_BFHFNMIGN;
  return failed ? STATUS_INVALID_ADDRESS : STATUS_SUCCESS;
}

static Status command_ping(Session *session, Arguments arguments) { return STATUS_SUCCESS; }

/* It may come before the last download is complete: clients skip runs of erased bytes that way. */
static Status command_download(Session *session, Arguments arguments) {
  uint32_t address = number_at(arguments, 0), size = number_at(arguments, 4);
  bool fits = is_in_flash(address, size);
  session->download_address = address;
  session->download_left = fits ? size : 0;
  return fits ? STATUS_SUCCESS : STATUS_INVALID_ADDRESS;
}

static Status command_get_status(Session *session, Arguments arguments) {
  session->reply.bytes[session->reply.size++] = session->status;
  return session->status;
}

static Status command_send_data(Session *session, Arguments data) {
  if (data.size > session->download_left) return STATUS_INVALID_COMMAND;
  if (FlashProgram(data.bytes, session->download_address, data.size) != FLASH_OK) return STATUS_FLASH_FAIL;
  session->download_address += data.size;
  session->download_left -= data.size;
  return STATUS_SUCCESS;
}

static Status command_reset(Session *session, Arguments arguments) {
  session->reset_wanted = true;
  return STATUS_SUCCESS;
}

static Status command_sector_erase(Session *session, Arguments arguments) {
  return status_of_flash(FlashSectorErase(number_at(arguments, 0)));
}

/* Tries a byte in each KB and the last one, so that a range far past the end of a memory is refused at once. */
static bool is_readable(uint32_t address, uint32_t size) {
  enum { STRIDE = 1024 };
  for (uint32_t left = size; left > STRIDE && !had_bus_error(); left -= STRIDE) (void)REG8(address + size - left);
  (void)REG8(address + size - 1);
  return !had_bus_error();
}

static Status command_crc32(Session *session, Arguments arguments) {
  uint32_t address = number_at(arguments, 0), size = number_at(arguments, 4), repeats = number_at(arguments, 8);
  uint32_t crc = ~0u;
  ignore_bus_errors();
  if (size >= SHORTEST_CRC && is_readable(address, size)) crc = HapiCrc32((const uint8_t *)address, size, repeats);
  reply_with_number(session, crc);
  return heed_bus_errors();
}

static Status command_get_chip_id(Session *session, Arguments arguments) {
  reply_with_number(session, HapiGetChipId());
  return STATUS_SUCCESS;
}

/* Memory words travel as they are stored, with their lowest byte first. */
static void copy_items(volatile void *to, const volatile void *from, uint32_t size, uint32_t access) {
  for (uint32_t at = 0; at < size && !had_bus_error(); at += access == WORD_ACCESS ? 4 : 1) {
    if (access == WORD_ACCESS) REG((uint32_t)to + at) = REG((uint32_t)from + at);
    else REG8((uint32_t)to + at) = REG8((uint32_t)from + at);
  }
}

static Status command_memory_read(Session *session, Arguments arguments) {
  uint32_t address = number_at(arguments, 0), access = arguments.bytes[4];
  uint32_t size = arguments.bytes[5] * (access == WORD_ACCESS ? 4 : 1);
  if (access > WORD_ACCESS || size == 0 || size > MAX_PAYLOAD) return STATUS_INVALID_COMMAND;
  /* The host waits for a reply, whatever comes of the reads. */
  memset(session->reply.bytes, 0, size);
  session->reply.size = size;
  ignore_bus_errors();
  copy_items(session->reply.bytes, (const void *)address, size, access);
  return heed_bus_errors();
}

static Status command_memory_write(Session *session, Arguments arguments) {
  enum { DATA_OFFSET = 5 };
  uint32_t address = number_at(arguments, 0), access = arguments.bytes[4], size = arguments.size - DATA_OFFSET;
  if (access > WORD_ACCESS || (access == WORD_ACCESS && size % 4)) return STATUS_INVALID_COMMAND;
  if (address < flash_size()) return STATUS_INVALID_ADDRESS;
  ignore_bus_errors();
  copy_items((void *)address, arguments.bytes + DATA_OFFSET, size, access);
  return heed_bus_errors();
}

static Status command_bank_erase(Session *session, Arguments arguments) {
  bool allowed = REG(CCFG_ERASE_CONF) & CCFG_ERASE_CONF_BANK_ERASE_DIS_N;
  return allowed ? status_of_flash(FlashBankErase()) : STATUS_FLASH_FAIL;
}

static Status command_set_ccfg(Session *session, Arguments arguments) {
  return set_ccfg_field(number_at(arguments, 0), number_at(arguments, 4));
}

/* Manual table 8-3: each command's value, and the least and most bytes in its packet. */
static const struct {
  uint8_t value, shortest, longest;
  Handler *run;
} COMMANDS[] = {
    {0x20, 3, 3, command_ping},
    {0x21, 11, 11, command_download},
    {0x23, 3, 3, command_get_status},
    {0x24, 4, 255, command_send_data},
    {0x25, 3, 3, command_reset},
    {0x26, 7, 7, command_sector_erase},
    {0x27, 15, 15, command_crc32},
    {0x28, 3, 3, command_get_chip_id},
    {0x2a, 9, 9, command_memory_read},
    {0x2b, 9, 255, command_memory_write},
    {0x2c, 3, 3, command_bank_erase},
    {0x2d, 11, 11, command_set_ccfg},
};

static Status dispatch(Session *session, const Payload *request) {
  uint32_t packet_size = request->size + PACKET_HEADER;
  for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
    if (COMMANDS[i].value != request->bytes[0]) continue;
    if (packet_size < COMMANDS[i].shortest || packet_size > COMMANDS[i].longest) return STATUS_INVALID_COMMAND;
    return COMMANDS[i].run(session, (Arguments){request->bytes + 1, request->size - 1});
  }
  return STATUS_UNKNOWN_COMMAND;
}

void run_command(Session *session, const Payload *request) { session->status = dispatch(session, request); }
