import { isSharedMemory } from '@pariter/transfer';
import type { BoundCallback } from '../flow/callback.js';
import { has, Trait, type Flow } from '../flow/flow.js';
import type { Sink } from '../flow/sink.js';
import { isTypedArray } from '../typed-arrays.js';

/** Runs the pipeline for its effects alone. */
export const discard: Sink<null, undefined> = {
  tag: 'discard',
  empty: 'null',
  emit: (_code, loop) => loop(() => ''),
  seed: () => null,
  merge: () => {},
  finish: () => undefined,
};

/** A callback that is run for its effects. Only through a writable view can it change its item. */
export const forEffects = (f: BoundCallback, flow: Flow): BoundCallback => ({
  ...f,
  itemIsReadOnly: !has(flow, Trait.Writable),
  itemIsUnshared: !has(flow, Trait.Transforms) && hasUnsharedItems(flow),
});

/** How far the first item is searched for shared memory. Beyond that, it may be anywhere. */
const DEPTH = 3;
const WIDTH = 8;

function hasUnsharedItems({ source, inputs }: Flow): boolean {
  if (!source) return inputs.every(hasUnsharedItems);
  if (source.kind !== 'array' || !Array.isArray(source.values)) return false;
  const first: unknown = source.values[0];
  return first !== null && first !== undefined && isUnshared(first, DEPTH);
}

function isUnshared(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return true;
  if (isTypedArray(value)) return !isSharedMemory(value);
  const parts: unknown[] = Array.isArray(value) ? value.slice(0, WIDTH) : Object.values(value);
  return depth > 0 && parts.every((part) => isUnshared(part, depth - 1));
}

export const forEach = (f: BoundCallback): Sink<null, undefined> => ({
  ...discard,
  tag: 'forEach',
  callbacks: [f],
  emit: (code, loop) => loop((item) => code.call(0, [item], () => '')),
});
