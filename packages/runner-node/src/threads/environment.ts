import { checker } from '@pariter/core';

/** The value of `PARITER_NUM_THREADS`. Unset, empty and 0 all mean no cap. */
export function threadCap(): number | undefined {
  const text = process.env['PARITER_NUM_THREADS']?.trim();
  if (!text) return undefined;
  const check = checker(() => /^\d+$/.test(text), 'a whole number, 0 or more');
  return Number(check('The environment variable PARITER_NUM_THREADS', text)) || undefined;
}

/** How far this thread's lasting objects may grow. V8's limit includes the room for new ones. */
export function heapBytes(): number {
  const youngBytes = (parseInt(process.versions.v8) > 12 ? 96 : 48) * 2 ** 20;
  return process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit - youngBytes;
}

/** How much of this thread's heap is in use, garbage included. */
export const usedHeapBytes = (): number =>
  process.getBuiltinModule('node:v8').getHeapStatistics().used_heap_size;

/** How long this thread's event loop has waited for something to do. */
export const idleMs = (): number =>
  process.getBuiltinModule('node:perf_hooks').performance.nodeTiming.idleTime;

/** Whether `PARITER_VERIFY` is set, to anything but 0. */
export const verifies = (): boolean => !/^0?$/.test(process.env['PARITER_VERIFY']?.trim() ?? '');
