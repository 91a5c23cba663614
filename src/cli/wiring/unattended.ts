import type { Chip } from '../../chip/chip.js';
import { describeLockup } from '../../debug/faults/lockup.js';
import { WDT } from '../../registers/blocks/wdt.js';
import { EXIT } from '../exit-status.js';
import type { Station } from './station.js';

/** A lockup resets the chip, as a watchdog does after an abort, and firmware may mean it to. This many get nowhere. */
const RESETS_TO_GIVE_UP = 3;
const ERASED_WORD = 0xffff_ffff;

/** Calls `end` when firmware that no debugger will attend to has exited, or cannot go on. */
export function runUnattended(station: Station, end: (status: number, complaint?: string) => void): void {
  const { chip, probe, options } = station;
  const giveUp = (complaint: string): void => end(EXIT.cannotGoOn, complaint);

  let aborts = 0;
  probe.stopped.on((stop) => {
    if (stop.kind === 'exit') end(stop.status);
    else if (stop.kind === 'impasse') giveUp(stop.message);
    else if (stop.kind === 'abort' && watchdogWillReset(chip) && ++aborts < RESETS_TO_GIVE_UP) probe.resume();
    else if (stop.kind === 'abort') giveUp(`${stop.message}; debug it with "cc26sim serve"`);
    else giveUp(`the firmware halted the core at ${placeOf(station)} (${stop.kind}); debug it with "cc26sim serve"`);
  });
  let lockups = 0;
  chip.core.emulatorPort.faulted.on((fault) => {
    if (fault.outcome !== 'lockup' || ++lockups < RESETS_TO_GIVE_UP) return;
    giveUp(`${describeLockup(fault, chip)}; resetting does not help, so debug it with "cc26sim serve"`);
  });
  chip.chipIdCheck.failed.on(() => end(EXIT.cannotGoOn));
  // Over TCP, a flashing tool may be on its way to the bootloader. In a replay, a debugger may be.
  if (probe.firmware.resetVector === ERASED_WORD && options.uart.kind !== 'tcp' && !chip.sim.inputs.replaying) {
    giveUp('flash has no vector table, so there is nothing to run; load an image linked for address 0');
  }
  probe.resume();
}

function watchdogWillReset({ backplane }: Chip): boolean {
  const control = backplane.peek('WDT', WDT.CTL);
  return WDT.CTL.INTEN.isSetIn(control) && WDT.CTL.RESEN.isSetIn(control);
}

export function placeOf({ chip, probe }: Station): string {
  return chip.sim.describeCode(probe.registers.peek('pc'));
}
