import { startServer } from './cli.js';
import { ROOT } from './firmware.js';
import { startProcess } from './processes.js';
import { tools } from './tools.js';

/** Real gdb in batch mode. A command that fails does not stop the rest. */
export function startGdb(elf: string, commands: string[]) {
  const args = ['-nx', '-batch', '-ex', 'set confirm off', '-ex', 'set remotetimeout 30', elf];
  return startProcess(tools.gdb, [...args, ...commands.flatMap((command) => ['-ex', command])]);
}

/** All that gdb prints as it connects to `port` and runs the commands. */
export async function runGdb(port: number, elf: string, commands: string[], target = 'remote') {
  return (await startGdb(elf, [`target ${target} 127.0.0.1:${port}`, ...commands]).ended).output;
}

/** Serves `elf` with a server of its own, and gives what gdb prints. */
export async function debugWithGdb(elf: string, commands: string[], serverArgs: string[] = [], cwd = ROOT) {
  return runGdb((await startServer([elf, ...serverArgs], { cwd })).port, elf, commands);
}

/** The results of gdb's `print` commands, in order. */
export function printed(output: string) {
  return [...output.matchAll(/^\$\d+ = (.*)$/gm)].map(([, value]) => value);
}

/** The functions of the frames that gdb has shown, in order. */
export function framesIn(output: string) {
  return [...output.matchAll(/^#\d+ +(?:0x\w+ in )?(\S+)/gm)].map(([, name]) => name);
}

/** gdb gives it once, as it reads the ROM's symbols. */
export function withoutTransferWarning(output: string) {
  return output.replace(/warning: File transfers from remote targets can be slow.*\n/, '');
}

export const EVERY_BACKTRACE = ['echo @\\n', 'thread apply all backtrace'];

/** For each use of `EVERY_BACKTRACE`: by each thread's name, its state and the functions in its backtrace. */
export function backtraces(output: string) {
  return output
    .split('@\n')
    .slice(1)
    .map((part) => {
      const threads = [...part.matchAll(/^Thread \d+ \(Thread \d+ "(.*)" \(([^,)]*).*\n((?:#.*\n)+)/gm)];
      const functions = (frames) => [...frames.matchAll(/^#\d+ +(?:0x\w+ in )?(\w+) \(/gm)].map(([, name]) => name);
      return Object.fromEntries(
        threads.map(([, name, state, frames]) => [name, `${state}: ${functions(frames).join(' ')}`]),
      );
    });
}
