import { sequentialRunner } from '@pariter/core';
import { refuseWaiting } from '../compile/runtime.js';
import { Segment } from '../compile/segment.js';
import { has, Trait } from '../flow/flow.js';
import type { Recipe } from '../flow/recipe.js';
import type { End, Halt } from '../flow/stream.js';
import { currentPlatform } from '../platform.js';
import { defaultSettings } from '../settings.js';
import { toArray, type ItemList } from '../sinks/collect.js';
import { newPiece } from '../thread/piece.js';
import { wholeData } from './input.js';
import { Run } from './run.js';
import { fitsOneBlock, runBlock } from './single-block.js';
import { StreamOutput } from './stream-output.js';

/** The items of an inner pipeline, made as they are read, by the thread that reads them. */
export function* itemsInPlace({ plan, fallibility }: Recipe, method: string): Generator<unknown> {
  const segment = new Segment(plan(), toArray());
  if (segment.isAsync) refuseWaiting(method);
  // A run costs many times what a short inner pipeline does.
  const isShort = fitsOneBlock(segment) && !segment.clones && !has(segment.flow, Trait.Expands);
  const halt = yield* isShort ? asOneBlock(segment) : asRun(segment, method);
  if (halt?.kind === 'threw') throw halt.value;
  if (halt?.kind === 'failed') throw fallibility.toThrown(halt.value);
}

function* asOneBlock(segment: Segment): Generator<unknown, Halt | undefined> {
  const piece = newPiece(0, segment.flow.positions);
  runBlock(segment, segment.leaves.map(wholeData), piece);
  yield* (piece.acc as ItemList).items;
  return piece.halt;
}

function* asRun(segment: Segment, method: string): Generator<unknown, Halt | undefined> {
  const output = new StreamOutput(() => run.wake());
  let batch: unknown[] | undefined;
  let end: End | undefined;
  const provider = currentPlatform().providerFor(sequentialRunner);
  const run: Run = new Run(
    segment,
    { ...defaultSettings, provider },
    {
      output,
      get isServed() {
        return batch !== undefined;
      },
      poll() {
        const read = batch ?? output.read(Infinity);
        if (!Array.isArray(read)) return read;
        batch = read;
        return undefined;
      },
      settle: (halt) => void (end = { halt }),
    },
  );
  try {
    for (run.start(); batch || !end;) {
      if (batch) yield* batch;
      batch = undefined;
      if (!run.step(Infinity) && !batch && !end) refuseWaiting(method);
    }
  } finally {
    run.stop();
    run.step(Infinity);
  }
  return end.halt;
}
