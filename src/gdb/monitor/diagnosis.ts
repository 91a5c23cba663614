import { toSeconds } from '../../sim/time.js';
import { formatDuration } from '../../support/units.js';
import type { MonitorCommand } from './command.js';

export const FAULT_COMMAND: MonitorCommand = {
  name: 'fault',
  help: 'Explain the latest fault',
  run(_, { probe, print }) {
    const { last } = probe.crashes;
    print(last ? `At ${formatDuration(toSeconds(last.time))}:\n${last.text}` : 'There has been no fault.');
  },
};
