import { ParamsError, show } from '@pariter/core';
import { counted, leaf, type Parts } from '../flow/build.js';
import { Trait, type Flow, type Op, type QueueSource } from '../flow/flow.js';

/** Checks the first items of a queue, and gives a way to read them on each run. */
export function seedsOf(subject: string, seeds: unknown): () => unknown[] {
  if (typeof seeds !== 'object' || seeds === null || !(Symbol.iterator in seeds)) {
    throw new ParamsError(
      `${subject} must be an array or another iterable, but got ${show(seeds)}. ` +
        'Put a single one in an array.',
    );
  }
  // An iterator can be read only once, and the pipeline can be run again.
  const lasting =
    'next' in seeds ? [...(seeds as Iterable<unknown>)] : (seeds as Iterable<unknown>);
  return () => [...lasting];
}

/** A flow over `seeds` and then over all that its own loop finds. */
export function queueFlow(op: Op, queue: Omit<QueueSource, 'kind'>, parts: Parts): Flow {
  const source: QueueSource = { kind: 'queue', ...queue };
  const traits = (parts.traits ?? 0) | Trait.Streamed;
  return counted(leaf(op, Infinity, { ...parts, source, traits }), queue.exactLength);
}
