import type { Program } from '../program.js';
// prettier-ignore
import {
  CLOCK_MODULE, DESCRIPTOR, HEAP_MEM, HWI_MODULE, LINK, SWI, SWI_MODULE, TASK, TASK_MODULE,
} from './layout.js';
import { DEFAULT_HEAP, descriptorOf, type Module, stateOf } from './symbols.js';

/** What tells the modules' descriptors apart: the size of a created object, and that of its parameters. */
const DESCRIPTORS: Partial<Record<Module, readonly [number, number]>> = {
  Task: [84, 60],
  Swi: [56, 40],
  Hwi: [32, 48],
  Clock: [40, 36],
  Semaphore: [28, 36],
  Event: [20, 24],
  Mailbox: [88, 52],
  GateMutex: [36, 24],
  HeapMem: [32, 36],
};

/**
 * Finds the variables of a kernel that is linked into flash and has no symbols, by how they point to each other. Empty
 * unless such a kernel has started its first task.
 */
export function findBySignature(program: Program): Map<string, number> {
  const task = findTaskModule(program);
  if (task === undefined) return new Map();
  const clock = findClockModule(program);
  const descriptors = findDescriptors(program);
  const found = Object.entries({
    [stateOf('Task')]: task,
    [stateOf('Clock')]: clock,
    [stateOf('Swi')]: clock && findSwiModule(program, program.read(clock + CLOCK_MODULE.swi)),
    [stateOf('Hwi')]: findHwiModule(program),
    [DEFAULT_HEAP]: findPointerToHeap(program, descriptors.get(descriptorOf('HeapMem'))),
  });
  return new Map([...descriptors, ...found.filter((entry): entry is [string, number] => entry[1] !== undefined)]);
}

/** It has two queues of its own, and points to a task that points into its array of ready queues. */
export function findTaskModule(program: Program): number | undefined {
  return withPointerAt(program, TASK_MODULE.terminatedQ).find((module) => {
    const task = program.read(module + TASK_MODULE.curTask);
    const readyQ = program.read(module + TASK_MODULE.readyQ) + LINK.size * program.read(task + TASK.priority);
    const inactiveQ = module + TASK_MODULE.inactiveQ;
    return (
      isQueue(program, module + TASK_MODULE.terminatedQ) &&
      program.isInRam(task, TASK.size) &&
      program.isFunction(program.read(task + TASK.fxn)) &&
      [readyQ, inactiveQ].includes(program.read(task + TASK.readyQ))
    );
  });
}

function findClockModule(program: Program): number | undefined {
  return withPointerAt(program, CLOCK_MODULE.clockQ).find((module) => {
    const swi = program.read(module + CLOCK_MODULE.swi);
    return (
      isQueue(program, module + CLOCK_MODULE.clockQ) &&
      program.isInRam(program.read(module + CLOCK_MODULE.timer), 4) &&
      program.isInRam(swi, SWI.size) &&
      program.read(swi + SWI.mask) === 2 ** program.read(swi + SWI.priority) &&
      isQueue(program, program.read(swi + SWI.readyQ))
    );
  });
}

/** It points to the first ready queue, but so does each Swi of priority 0, and the field before while one of those runs. */
function findSwiModule(program: Program, swi: number): number | undefined {
  const queues = program.read(swi + SWI.readyQ) - LINK.size * program.read(swi + SWI.priority);
  const isSwi = (at: number): boolean =>
    program.isFunction(program.read(at + SWI.fxn)) && program.read(at + SWI.mask) === 1;
  const pointer = program
    .search(8, 0, (word) => word === queues)
    .find((at) => !isSwi(at - SWI.readyQ) && program.read(at + 4) === 0 && program.isInRam(at - SWI_MODULE.readyQ, 4));
  return pointer && pointer - SWI_MODULE.readyQ;
}

function findHwiModule(program: Program): number | undefined {
  return withPointerAt(program, HWI_MODULE.dispatchTable).find((module) => {
    const [top, base, size] = [HWI_MODULE.stackTop, HWI_MODULE.stackBase, HWI_MODULE.stackSize].map((field) =>
      program.read(module + field),
    );
    return program.isInRam(base, size) && size > 8 && top === base - (base % 8) + size - 8;
  });
}

/** Flash may hold a second application, whose descriptors point to no queue. */
function findDescriptors(program: Program): Map<string, number> {
  const candidates = program
    .search(DESCRIPTOR.size, DESCRIPTOR.created, (word) => program.isInRam(word, LINK.size), [program.flash])
    .filter((descriptor) => isQueue(program, program.read(descriptor + DESCRIPTOR.created)));
  const found = new Map<string, number>();
  for (const [module, [objectSize, paramsSize]] of Object.entries(DESCRIPTORS)) {
    const descriptor = candidates.find(
      (each) =>
        program.read(each + DESCRIPTOR.objectSize) === objectSize &&
        program.read(each + DESCRIPTOR.paramsSize) === paramsSize,
    );
    if (descriptor !== undefined) found.set(descriptorOf(module as Module), descriptor);
  }
  return found;
}

/** A constant that points to an object with HeapMem's functions. */
function findPointerToHeap(program: Program, descriptor: number | undefined): number | undefined {
  if (descriptor === undefined) return undefined;
  const functions = program.read(descriptor + DESCRIPTOR.functions);
  const heaps = program.search(HEAP_MEM.size, HEAP_MEM.functions, (word) => word === functions);
  return program.search(4, 0, (word) => heaps.includes(word), [program.flash]).at(0);
}

function withPointerAt(program: Program, offset: number): number[] {
  return program.search(offset + LINK.size, offset, (word) => program.isInRam(word, 4));
}

/** One of its neighbours must point back to it. The other may be in the middle of a change. */
function isQueue(program: Program, head: number): boolean {
  const [next, previous] = [LINK.next, LINK.previous].map((field) => program.read(head + field));
  return (
    program.isInRam(next, LINK.size) &&
    (program.read(next + LINK.previous) === head || program.read(previous + LINK.next) === head)
  );
}
