import type { WatchKind, WatchpointHit } from '../core/debug/ports.js';
import type { FaultReport } from '../core/fault.js';

/** Why the target is not running. */
export type Stop =
  /** A debugger asked for the halt. */
  | { readonly kind: 'interrupted' }
  | { readonly kind: 'reset' }
  | { readonly kind: 'step' }
  /** Before the instruction. `owners` is empty for a comparator that was programmed by hand. */
  | { readonly kind: 'breakpoint'; readonly address: number; readonly owners: readonly object[] }
  | WatchpointStop
  | { readonly kind: 'start of history' }
  /** A BKPT instruction in the firmware. */
  | { readonly kind: 'bkpt'; readonly address: number }
  /** A DWT comparator that was programmed by hand. */
  | { readonly kind: 'DWT match' }
  | { readonly kind: 'vector catch' }
  | { readonly kind: 'exit'; readonly status: number }
  /** TI's run-time library or kernel has given up, and spins. `place` is in the application's code that led to it. */
  | { readonly kind: 'abort'; readonly place: number; readonly message: string }
  | { readonly kind: 'lockup'; readonly fault: FaultReport; readonly message: string }
  /** The emulation cannot go on from the pc. */
  | { readonly kind: 'impasse'; readonly message: string };

/** Short of the instruction that touches `address`: before it, or after it for a core that is going backwards. */
interface WatchpointStop {
  readonly kind: 'watchpoint';
  readonly address: number;
  readonly access: WatchKind;
  readonly backwards?: boolean;
}

export function watchpointStop({ address, watchpoint }: WatchpointHit): WatchpointStop {
  return { kind: 'watchpoint', address, access: watchpoint.kind };
}

export function describeExit(status: number): string {
  return `the firmware exited with status ${status}`;
}
