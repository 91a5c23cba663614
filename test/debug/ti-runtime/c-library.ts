import { join } from 'node:path';
import { buildFirmware } from '../../support/firmware.js';
import { temporaryFolder } from '../../support/scratch.js';
import { binutil } from '../../support/tools.js';

/** What a debugger sees of the C library of TI's compiler: `C$$IO$$` and its buffer, and `exit`, which ends in `abort`. */
const ASM = `
  FUNCTION cio_send                @ (command, parameters, data, length)
    push {r4, r5, lr}
    ldr r4, =__CIOBUF_
    str r3, [r4]
    strb r0, [r4, #4]
    movs r0, #0
  1:ldrb r5, [r1, r0]
    add ip, r4, r0
    strb r5, [ip, #5]
    adds r0, #1
    cmp r0, #8
    bne 1b
  2:subs r3, #1
    bmi 3f
    ldrb r5, [r2, r3]
    add ip, r4, r3
    strb r5, [ip, #13]
    b 2b
  3:.global C$$IO$$
  C$$IO$$:
    nop
#ifdef UNUSUAL
    mov r8, r8
#endif
    pop {r4, r5, pc}
    .ltorg

  FUNCTION abort
    .global C$$EXIT
  C$$EXIT:
    nop
    b .`;

const HEADER = String.raw`
  #include <stdint.h>
  #include <stdlib.h>
  #include <string.h>
  enum { OPEN = 0xf0, CLOSE, READ, WRITE, SEEK, UNLINK, GETENV, RENAME, TIME, CLOCK, TIME64 };
  enum { RDONLY, WRONLY, RDWR, APPEND = 8, CREAT = 0x200, TRUNC = 0x400 };
  extern uint8_t __CIOBUF_[288];
  extern void (*at_exit)(void);
  int64_t cio(int command, uint64_t parameters, const void *data, unsigned length);
  int cio_open(int descriptor, const char *path, int flags);
  int cio_read(int descriptor, char *to, unsigned count);
  int cio_write(int descriptor, const char *text, unsigned count);
  int cio_seek(int descriptor, int offset, int origin);
  void print(const char *text);
  void print_number(int64_t number);`;

const LIBRARY = String.raw`
  #include "cio.h"
  uint8_t __CIOBUF_[288] __attribute__((aligned(4)));
  void (*at_exit)(void);
  void cio_send(int command, const void *parameters, const void *data, unsigned length);
  int64_t cio(int command, uint64_t parameters, const void *data, unsigned length) {
    int64_t result;
    cio_send(command, &parameters, data, length);
    memcpy(&result, __CIOBUF_ + 4, 8);
    return result;
  }
  int cio_open(int descriptor, const char *path, int flags) {
    return (int16_t)cio(OPEN, descriptor | flags << 16, path, strlen(path) + 1);
  }
  int cio_read(int descriptor, char *to, unsigned count) {
    int16_t result = cio(READ, descriptor | count << 16, 0, 0);
    memcpy(to, __CIOBUF_ + 12, *(uint32_t *)__CIOBUF_);
    return result;
  }
  int cio_write(int descriptor, const char *text, unsigned count) {
    return (int16_t)cio(WRITE, descriptor | count << 16, text, count);
  }
  int cio_seek(int descriptor, int offset, int origin) {
    return cio(SEEK, descriptor | (uint64_t)(uint32_t)offset << 16 | (uint64_t)origin << 48, 0, 0);
  }
  void print(const char *text) { cio_write(1, text, strlen(text)); }
  void print_number(int64_t number) {
    char text[24], *at = text + 22;
    strcpy(at, " ");
    for (uint64_t rest = llabs(number); rest != 0 || *at == ' '; rest /= 10) *--at = '0' + rest % 10;
    if (number < 0) *--at = '-';
    print(at);
  }
  void exit(int status) { if (at_exit) at_exit(); abort(); }
  void xdc_runtime_System_exitStd__E(int status) __attribute__((alias("exit")));
  int main(void);
  __attribute__((noinline)) void _c_int00(void) { main(); exit(1); }
  extern uint32_t __data_load[], __data_start[], __data_end[], __bss_start[], __bss_end[];
  void Reset_Handler(void) {
    memcpy(__data_start, __data_load, 4 * (__data_end - __data_start));
    memset(__bss_start, 0, 4 * (__bss_end - __bss_start));
    _c_int00();
  }`;

/** A program without a kernel, as TI's compiler would link it. `-DUNUSUAL` makes its CIO known by symbols only. */
export function buildWithTiLibrary(c: string, flags: string[] = []) {
  const files = { 'cio.h': HEADER, 'library.c': LIBRARY };
  return buildFirmware({
    c: `#include "cio.h"\n${c}`,
    asm: ASM,
    files,
    flags: ['-fno-builtin', '-Wl,-u,xdc_runtime_System_exitStd__E', ...flags],
  });
}

export function hexFileOf(elf: string) {
  const path = join(temporaryFolder(), 'firmware.hex');
  binutil('objcopy', ['-O', 'ihex', elf, path]);
  return path;
}
