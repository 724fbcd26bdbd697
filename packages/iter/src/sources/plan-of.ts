import { ParamsError, show } from '@pariter/core';
import { streamed } from '../flow/build.js';
import type { Plan, StreamSource } from '../flow/flow.js';
import { isTypedArray } from '../typed-arrays.js';
import { arrayFlow } from './array.js';
import { asyncReading, type AsyncSource } from './async-iterator.js';
import { IteratorStream } from './iterator.js';

/** The plan that reads `source`, which `method` was given. */
export function planOf(source: unknown, method: string): Plan {
  if (Array.isArray(source) || isTypedArray(source)) return () => arrayFlow(source);
  if (typeof source === 'string') {
    throw new ParamsError(
      `${method} does not take a string, since its items could be characters, lines or words. ` +
        'Use parString(text).chars(), .lines() or .split(separator).',
    );
  }
  if (typeof source === 'object' && source !== null) {
    if (hasMethod(source, Symbol.iterator)) {
      const connect = () =>
        new IteratorStream(source as Iterable<unknown>, sizeOf(source) === undefined);
      return streamPlan(source, () => ({ connect }));
    }
    if (hasMethod(source, Symbol.asyncIterator) || hasMethod(source, 'getReader')) {
      return streamPlan(source, () => asyncReading(source as AsyncSource));
    }
  }
  throw new ParamsError(
    `${method} needs an array, an iterable, an async iterable or a stream, but got ${show(source)}.${adviceFor(source)}`,
  );
}

function adviceFor(source: unknown): string {
  if (typeof source === 'function') return ' If it is a generator function, call it.';
  if (typeof source === 'number') return ' To count up to it, use range(n).';
  if (typeof source !== 'object' || source === null) return '';
  if (hasMethod(source, 'then')) return ' Await it first.';
  if (hasMethod(source, 'lines')) return ' Choose its items first, as with lines().';
  if (hasMethod(source, 'windows')) return ' Choose its items first, as with chunks(n).';
  if ('byteLength' in source) return ' Wrap it in a typed array.';
  return ' For its properties, use Object.entries or Object.values.';
}

function streamPlan(
  source: object,
  reading: () => Pick<StreamSource, 'connect' | 'reserve'>,
): Plan {
  const isOneShot = ['next', 'pipe', 'getReader'].some((name) => hasMethod(source, name));
  let isUsed = false;
  return () => {
    const { connect, reserve } = reading();
    const connectOnce: typeof connect = (host) => {
      if (isOneShot && isUsed) {
        throw new TypeError(
          'This pipeline has been run, and its iterator or stream can be read only once. ' +
            'Build it again on a new one, or collect the items first.',
        );
      }
      isUsed = true;
      return connect(host);
    };
    return streamed([], sizeOf(source), connectOnce, reserve);
  };
}

function hasMethod(value: object, key: PropertyKey): boolean {
  return typeof (value as Record<PropertyKey, unknown>)[key] === 'function';
}

/** The size of a Map or a Set, of any realm. */
function sizeOf(source: object): number | undefined {
  const tag = (source as Partial<Set<unknown>>)[Symbol.toStringTag];
  return tag === 'Map' || tag === 'Set' ? (source as Set<unknown>).size : undefined;
}
