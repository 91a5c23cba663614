import { REGISTER_NAMES } from '../debug/access/core-registers.js';
import type { Stop } from '../debug/stop.js';
import { hexByte } from './framing.js';
import type { Session } from './session.js';
import { encodeRegister, numberOf } from './target-description.js';

const SIGNAL = { NONE: 0, INT: 2, ILL: 4, TRAP: 5, ABRT: 6, SEGV: 11 };
const SIGNALS: Partial<Record<Stop['kind'], number>> = {
  interrupted: SIGNAL.INT,
  impasse: SIGNAL.ILL,
  abort: SIGNAL.ABRT,
  lockup: SIGNAL.SEGV,
};
const WATCH_REASONS = { write: 'watch', read: 'rwatch', access: 'awatch' };

export function stopReply(stop: Stop, session: Session): string {
  if (stop.kind === 'exit') return `W${hexByte(stop.status)}`;
  if (stop.kind === 'start of history') return signalReply(SIGNAL.TRAP, 'replaylog:begin;', session, stop);
  const reason = stop.kind === 'watchpoint' ? `${WATCH_REASONS[stop.access]}:${stop.address.toString(16)};` : '';
  return signalReply(SIGNALS[stop.kind] ?? SIGNAL.TRAP, reason, session, stop);
}

/** For a client that finds the target as it is, and has no use for how it got there. */
export function standstillReply(session: Session): string {
  return signalReply(SIGNAL.TRAP, '', session);
}

export function librariesReply(session: Session): string {
  return signalReply(SIGNAL.TRAP, 'library:;', session);
}

export function suspensionReply(session: Session): string {
  return signalReply(SIGNAL.NONE, '', session);
}

/** The registers come along, which saves gdb a round trip at every step. */
function signalReply(signal: number, reason: string, session: Session, stop?: Stop): string {
  const { registers } = session.probe;
  const values = REGISTER_NAMES.map((name) => `${hexByte(numberOf(name))}:${encodeRegister(registers.read(name))};`);
  return `T${hexByte(signal)}${reason}thread:${session.threads.stopped(stop).toString(16)};${values.join('')}`;
}
