import { register, rw, wo } from '../declare.js';

/** Radio timer (manual 23.8.1). */
export const RFC_RAT = {
  RATCNT: register(0x004, 0, { CNT: rw(31, 0) }),
  /** Not in the manual. TI's 15.4 stack sets the counter back to zero with it. */
  RATADJ: register(0x008, 0, { ADJ: wo(31, 0) }),
  RATCH0VAL: register(0x080, 0, { VAL: rw(31, 0) }),
  RATCH1VAL: register(0x084, 0, { VAL: rw(31, 0) }),
  RATCH2VAL: register(0x088, 0, { VAL: rw(31, 0) }),
  RATCH3VAL: register(0x08c, 0, { VAL: rw(31, 0) }),
  RATCH4VAL: register(0x090, 0, { VAL: rw(31, 0) }),
  RATCH5VAL: register(0x094, 0, { VAL: rw(31, 0) }),
  RATCH6VAL: register(0x098, 0, { VAL: rw(31, 0) }),
  RATCH7VAL: register(0x09c, 0, { VAL: rw(31, 0) }),
};
