import { ParamsError, show } from '@pariter/core';
import { streamed } from '../flow/build.js';
import type { Plan, StreamSource } from '../flow/flow.js';
import { isTypedArray } from '../typed-arrays.js';
import { arrayFlow } from './array.js';
import { AsyncIteratorStream, type AsyncSource } from './async-iterator.js';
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
      return streamPlan(source, () => new IteratorStream(source as Iterable<unknown>));
    }
    if (hasMethod(source, Symbol.asyncIterator) || hasMethod(source, 'getReader')) {
      return streamPlan(source, (host) => new AsyncIteratorStream(source as AsyncSource, host));
    }
  }
  const hint = hasMethod(Object(source), 'then') ? ' It is a promise: await it first.' : '';
  throw new ParamsError(
    `${method} needs an array, an iterable, an async iterable or a stream, but got ${show(source)}.${hint}`,
  );
}

function streamPlan(source: object, connect: StreamSource['connect']): Plan {
  const isOneShot = ['next', 'pipe', 'getReader'].some((name) => hasMethod(source, name));
  let isUsed = false;
  return () =>
    streamed([], sizeOf(source), (host) => {
      if (isOneShot && isUsed) {
        throw new TypeError(
          'This pipeline has been run, and its iterator or stream can be read only once. ' +
            'Build it again on a new one, or collect the items first.',
        );
      }
      isUsed = true;
      return connect(host);
    });
}

function hasMethod(value: object, key: PropertyKey): boolean {
  return typeof (value as Record<PropertyKey, unknown>)[key] === 'function';
}

/** The size of a Map or a Set, of any realm. */
function sizeOf(source: object): number | undefined {
  const tag = (source as Partial<Set<unknown>>)[Symbol.toStringTag];
  return tag === 'Map' || tag === 'Set' ? (source as Set<unknown>).size : undefined;
}
