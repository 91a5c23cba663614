import type { Command } from 'commander';
import { InputError } from '../../support/input-error.js';
import { EXIT } from '../exit-status.js';
import type { CliLog } from '../log.js';
import { addAudioOptions } from '../options/audio.js';
import { addChipOptions, addLogOptions, addRunOptions, IMAGES_HELP } from '../options/common.js';
import { addHistoryOptions, namesFile } from '../options/history.js';
import { addMeasurementOptions, type MeasurementArguments, measurementsIn } from '../options/measurements.js';
import { addTraceOptions } from '../options/trace.js';
import { placeOf, runUnattended } from '../wiring/unattended.js';
import { Workbench, type WorkbenchOptions } from '../wiring/workbench.js';
import type { CommandDefinition } from './definition.js';

const EXAMPLES = `
Examples:
  cc26sim run app.elf
  cc26sim run app.hex --chip cc1310 --for 10s --until "joined"
  echo help | cc26sim run shell.elf --for 2s

Exit status:
  the firmware's own, if it exits
  0    --until matched, or --for ran out with no --until
  2    bad usage or input
  124  --for ran out before --until matched
  125  the firmware has aborted, or cannot go on`;

type RunOptions = WorkbenchOptions & MeasurementArguments;

export const runCommand: CommandDefinition<RunOptions> = {
  declare(program: Command): Command {
    const command = program
      .command('run')
      .description("run firmware without a debugger, and exit with the firmware's status")
      .argument('[image...]', IMAGES_HELP)
      .addHelpText('after', EXAMPLES);
    addChipOptions(command);
    addRunOptions(command, 'max');
    addTraceOptions(command);
    addAudioOptions(command);
    addHistoryOptions(command);
    addMeasurementOptions(command);
    addLogOptions(command);
    return command;
  },

  async execute(images: string[], options: RunOptions, log: CliLog): Promise<number> {
    if (images.length === 0 && (options.flash ?? options.snapshot ?? options.replay) === undefined) {
      throw new InputError('there is nothing to run; name an image, as in "cc26sim run app.elf"');
    }
    const service = namesFile(options) ? await import('../wiring/history-service.js') : undefined;
    const bench = new Workbench(images, options, log, await service?.HistoryService.open(options, false, log));
    const { lifetime } = bench;
    lifetime.endWhenOutputFails();
    lifetime.runner.stalled.on(() => {
      if (bench.expectsInput) return;
      lifetime.end(EXIT.cannotGoOn, `the firmware sleeps at ${placeOf(bench)} with nothing left to wake it`);
    });
    await bench.open();
    if (measurementsIn(options).length > 0) (await import('../measurements/measure-run.js')).measureRun(bench, options);
    runUnattended(bench, (status, complaint) => lifetime.end(status, complaint));
    return lifetime.runToEnd();
  },
};
