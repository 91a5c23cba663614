#include "rom.h"

/* An entry of the channel control table (manual 12.3.5). */
typedef volatile struct {
  volatile const void *source_end, *destination_end;
  uint32_t control, spare;
} Structure;

#define CONTROL_DSTINC 0xc0000000
#define CONTROL_DSTSIZE 0x30000000
#define CONTROL_SRCINC 0x0c000000
#define CONTROL_SRCSIZE 0x03000000
#define CONTROL_ARBSIZE 0x0003c000
#define CONTROL_XFERSIZE 0x00003ff0
#define CONTROL_NXTUSEBURST 0x00000008
#define CONTROL_XFERMODE 0x00000007

enum { MODE_MEMORY_SCATTER_GATHER = 4, MODE_PERIPHERAL_SCATTER_GATHER = 6, MODE_ALTERNATE = 1 };
enum { ALTERNATE_STRUCTURES = 32, WORDS_PER_TASK = 4, SIZE_WORD = 2 };

/* For each bit of a set of attributes, the register that sets it. The one that clears it comes next. */
static const uint32_t ATTRIBUTES[] = {UDMA0_SETBURST, UDMA0_SETCHNLPRIALT, UDMA0_SETCHNLPRIORITY, UDMA0_SETREQMASK};
enum { TO_SET = 0, TO_CLEAR = 4 };

static Structure *structure(uint32_t base, uint32_t index) { return (Structure *)REG_AT(base, UDMA0_CTRL) + index; }

static void change_attributes(uint32_t base, uint32_t channel, uint32_t attributes, uint32_t how) {
  for (size_t i = 0; i < COUNT_OF(ATTRIBUTES); i++) {
    if (attributes & 1u << i) REG_AT(base, ATTRIBUTES[i] + how) = 1u << channel;
  }
}

static void uDMAChannelAttributeEnable(uint32_t base, uint32_t channel, uint32_t attributes) {
  change_attributes(base, channel, attributes, TO_SET);
}

static void uDMAChannelAttributeDisable(uint32_t base, uint32_t channel, uint32_t attributes) {
  change_attributes(base, channel, attributes, TO_CLEAR);
}

static uint32_t uDMAChannelAttributeGet(uint32_t base, uint32_t channel) {
  uint32_t attributes = 0;
  for (size_t i = 0; i < COUNT_OF(ATTRIBUTES); i++) attributes |= (REG_AT(base, ATTRIBUTES[i]) >> channel & 1) << i;
  return attributes;
}

static void uDMAChannelControlSet(uint32_t base, uint32_t index, uint32_t control) {
  const uint32_t replaced =
      CONTROL_DSTINC | CONTROL_DSTSIZE | CONTROL_SRCINC | CONTROL_SRCSIZE | CONTROL_ARBSIZE | CONTROL_NXTUSEBURST;
  modify((uint32_t)&structure(base, index)->control, replaced, control);
}

/* The primary structure copies one task at a time into the alternate one (manual 12.3.6.5). */
static void uDMAChannelScatterGatherSet(uint32_t base, uint32_t channel, uint32_t count, const Structure *tasks,
                                        uint32_t peripheral) {
  Structure *primary = structure(base, channel);
  primary->source_end = &tasks[count - 1].spare;
  primary->destination_end = &primary[ALTERNATE_STRUCTURES].spare;
  primary->control = PUT(CONTROL_DSTINC, SIZE_WORD) | PUT(CONTROL_DSTSIZE, SIZE_WORD) | PUT(CONTROL_SRCINC, SIZE_WORD) |
                     PUT(CONTROL_SRCSIZE, SIZE_WORD) | PUT(CONTROL_ARBSIZE, SHIFT_OF(WORDS_PER_TASK)) |
                     PUT(CONTROL_XFERSIZE, count * WORDS_PER_TASK - 1) |
                     (peripheral ? MODE_PERIPHERAL_SCATTER_GATHER : MODE_MEMORY_SCATTER_GATHER);
  REG_AT(base, UDMA0_CLEARCHNLPRIALT) = 1u << channel;
}

/* The items left to transfer. */
static uint32_t uDMAChannelSizeGet(uint32_t base, uint32_t index) {
  uint32_t control = structure(base, index)->control;
  return control & (CONTROL_XFERSIZE | CONTROL_XFERMODE) ? GET(control, CONTROL_XFERSIZE) + 1 : 0;
}

static uint32_t uDMAChannelModeGet(uint32_t base, uint32_t index) {
  uint32_t mode = GET(structure(base, index)->control, CONTROL_XFERMODE);
  return mode >= MODE_MEMORY_SCATTER_GATHER ? mode & ~MODE_ALTERNATE : mode;
}

ABSENT(uDMAChannelTransferSet)

Entry UDMA_TABLE[] = {
    [0] = uDMAChannelAttributeEnable,
    [1] = uDMAChannelAttributeDisable,
    [2] = uDMAChannelAttributeGet,
    [3] = uDMAChannelControlSet,
    [4] = uDMAChannelTransferSet,
    [5] = uDMAChannelScatterGatherSet,
    [6] = uDMAChannelSizeGet,
    [7] = uDMAChannelModeGet,
};
