import { SLICE_MS } from '@pariter/core';
import { stage, stageOp, streamed } from '../../flow/build.js';
import type { BoundCallback } from '../../flow/callback.js';
import { Trait, type Flow } from '../../flow/flow.js';
import type { Batches, Transform } from '../../flow/transform.js';
import { IteratorStream } from '../../sources/iterator.js';
import type { Results, SortStep } from './steps.js';

/** The results of `count` steps. Each `kind` has a shape, and so remembered timings, of its own. */
export function stepsFlow(
  kind: SortStep['kind'],
  steps: Iterable<SortStep>,
  count: number,
  compare: BoundCallback | undefined,
): Flow {
  const op = stageOp(`sort: ${kind}`, (code, step, next) => {
    if (!compare) return code.bind('result', `rt.runSortStep(${step})`, next);
    const [a, b, comparator] = [code.name('a'), code.name('b'), code.name('compare')];
    return `const ${comparator} = (${a}, ${b}) => {
      ${code.call(0, [a, b], (order) => `return ${order};`)}
      };
      ${code.bind('result', `rt.runSortStep(${step}, ${comparator})`, next)}`;
  });
  const source = streamed([], count, () => new IteratorStream(steps));
  return stage(op, source, {
    callbacks: compare ? [compare] : [],
    traits: Trait.Transforms | Trait.Costly,
  });
}

/** Runs the parallel steps of one sort. What lies between them is a routine on the calling thread. */
export class Rounds {
  /** Gives the array all its items again, if the sort ends early. */
  undo: (() => void) | undefined;

  /** @param advance - Hears of each part of the sort that is done, as a fraction of the whole. */
  constructor(
    private readonly transform: Transform,
    private readonly compare: BoundCallback | undefined,
    private readonly advance: (share: number) => void,
  ) {}

  /** Whether there may be several threads, and they can share memory. */
  get sharesMemory(): boolean {
    const { threads, sharedMemory } = this.transform.host;
    return threads > 1 && sharedMemory;
  }

  /**
   * Runs a step for each of `inputs`, of which there is at least one, and hands on the results in
   * order. Steps are made as threads want them. They are about `share` of the sort's work.
   */
  each<Input, const T extends SortStep>(
    inputs: readonly Input[],
    stepOf: (input: Input) => T,
    share: number,
    take: (result: Results[T['kind']]) => void,
  ): Batches<void> {
    const first = stepOf(inputs[0]!);
    function* steps() {
      yield first;
      for (const input of inputs.slice(1)) yield stepOf(input);
    }
    return this.read(stepsFlow(first.kind, steps(), inputs.length, this.compare), share, take);
  }

  /** As `each`, but gives all the results. */
  *run<Input, const T extends SortStep>(
    inputs: readonly Input[],
    stepOf: (input: Input) => T,
    share: number,
  ): Batches<Results[T['kind']][]> {
    const results: Results[T['kind']][] = [];
    yield* this.each(inputs, stepOf, share, (result) => results.push(result));
    return results;
  }

  /** Hands on the items of a flow of known length. Throws what a callback threw. */
  *read<T>(flow: Flow, share: number, take: (item: T) => void): Batches<void> {
    const { transform } = this;
    // A report should explain the real work, and not a sample before it.
    const reader =
      share === 0 ? transform.read(transform.host.internalStream(flow)) : transform.open(flow);
    while (!(yield* reader.fill(Infinity))) {
      this.advance((share * reader.available) / flow.count!);
      while (reader.available > 0) take(reader.next() as T);
    }
    if (reader.end?.halt?.kind === 'threw') throw reader.end.halt.value;
  }

  /** Maps `inputs` on the calling thread, and lets the event loop have its turns meanwhile. */
  *onCaller<T, U>(inputs: readonly T[], f: (input: T, index: number) => U): Batches<U[]> {
    const outputs: U[] = [];
    let deadline = performance.now() + SLICE_MS;
    for (const input of inputs) {
      outputs.push(f(input, outputs.length));
      if (performance.now() < deadline) continue;
      this.transform.host.wake();
      yield;
      deadline = performance.now() + SLICE_MS;
    }
    return outputs;
  }
}
