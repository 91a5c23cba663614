import { KERNEL_SYMBOLS, type Thread } from '../../debug/threads/threads.js';
import { RUNTIME_SYMBOLS } from '../../debug/ti-runtime/linkage.js';
import { escapeXml } from '../../support/xml.js';
import { FAILED, type Feature, OK } from '../feature.js';
import { Fields } from '../fields.js';

const WANTED_SYMBOLS = [...new Set([...KERNEL_SYMBOLS, ...RUNTIME_SYMBOLS])];

/** Undefined for "any" and "all". */
export function readThreadId(fields: Fields): number | undefined {
  return fields.done || fields.accept('-1') ? undefined : fields.number() || undefined;
}

/** The kernel's threads, or else the core as the only one; and the symbols by which a kernel is found. */
export const threadPackets: Feature = ({ threads, server }) => {
  const find = (fields: Fields): Thread | undefined => {
    const wanted = readThreadId(fields);
    return threads.list().find(({ id }) => id === wanted);
  };

  return {
    documents: { threads: () => `<?xml version="1.0"?>\n<threads>\n${threads.list().map(element).join('')}</threads>` },
    packets: {
      qC: () => `QC${threads.onCore.toString(16)}`,
      qfThreadInfo: () =>
        `m${threads
          .list()
          .map(({ id }) => id.toString(16))
          .join(',')}`,
      qsThreadInfo: () => 'l',
      qThreadExtraInfo(fields) {
        const { name, state } = find(fields) ?? {};
        return name === undefined ? '' : Buffer.from(`${name}: ${state}`).toString('hex');
      },
      H(fields) {
        if (fields.accept('g')) threads.select(readThreadId(fields));
        return OK;
      },
      T: (fields) => (find(fields) ? OK : FAILED),
      /** gdb offers to look symbols up, and then answers one question at a time. */
      qSymbol(fields) {
        const address = fields.word();
        const answered = WANTED_SYMBOLS.indexOf(fields.hexBytes().toString());
        if (answered >= 0) {
          const value = address ? new Fields(address).number() : undefined;
          for (const asker of [server.threads.program, server.probe.tiRuntime])
            asker.tell(WANTED_SYMBOLS[answered], value);
        }
        const next = WANTED_SYMBOLS.at(answered + 1);
        return next === undefined ? OK : `qSymbol:${Buffer.from(next).toString('hex')}`;
      },
    },
  };
};

function element({ id, name, state = '' }: Thread): string {
  const named = name === undefined ? '' : ` name="${escapeXml(name)}"`;
  return `<thread id="${id.toString(16)}"${named}>${escapeXml(state)}</thread>\n`;
}
