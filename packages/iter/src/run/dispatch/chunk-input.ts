import { isSharedMemory } from '@pariter/transfer';
import type { Flow } from '../../flow/flow.js';
import type { InputChunk } from '../../thread/piece.js';
import { isTypedArray } from '../../typed-arrays.js';
import type { Input } from '../input.js';

/** The part of the source that a worker needs for one chunk. Both lists have an entry for each leaf. */
export interface ChunkInput {
  readonly items: unknown[];
  readonly bases: number[];
}

/** Whether a worker gets a leaf's data once for the whole run, rather than with each chunk. */
function isFixed({ source }: Flow, input: Input, sharedMemory: boolean): boolean {
  if (source?.kind === 'array') return sharedMemory && isSharedMemory(source.values);
  return input.data !== undefined;
}

/** Cuts a segment's data into what workers get once, and what they get with each chunk. */
export class ChunkInputs {
  /** For each leaf, its data if that is sent once. */
  readonly fixed: unknown[];
  /** Whether a worker needs nothing from the caller to run any position. */
  readonly areEmpty: boolean;
  readonly #flow: Flow;
  readonly #isFixed: boolean[];
  readonly #isStreamed: boolean;

  constructor(flow: Flow, leaves: readonly Flow[], input: Input, sharedMemory: boolean) {
    this.#flow = flow;
    this.#isFixed = leaves.map((leaf) => isFixed(leaf, input, sharedMemory));
    this.#isStreamed = input.data === undefined;
    this.fixed = this.#isFixed.map((once, leaf) => (once ? input.data?.[leaf]?.values : undefined));
    this.areEmpty = this.#isFixed.every(Boolean);
  }

  of(chunk: InputChunk): ChunkInput {
    const part: ChunkInput = { items: [], bases: [] };
    const visit = (flow: Flow, start: number, end: number): void => {
      const spanOf = (input: number) =>
        end > start && !this.#isStreamed && flow.op.span
          ? flow.op.span(flow, start, end, input)
          : ([start, end] as const);
      flow.inputs.forEach((input, index) => visit(input, ...spanOf(index)));
      if (!flow.source) return;
      const leaf = part.items.length;
      const [from, to] = spanOf(0);
      const data = this.#isFixed[leaf] || to <= from ? undefined : chunk.data[leaf];
      part.items.push(data && slice(data.values, from - data.base, to - data.base));
      part.bases.push(from);
    };
    visit(this.#flow, chunk.start, chunk.end);
    return part;
  }
}

function slice(values: unknown, start: number, end: number): unknown {
  // The wire copies just the bytes of a view, so a view is enough.
  if (isTypedArray(values)) return values.subarray(start, end);
  const list = values as unknown[];
  // A subclass would make a slice of its own kind, by the user's constructor.
  const isPlain = Array.isArray(Object.getPrototypeOf(list));
  return isPlain
    ? list.slice(start, end)
    : Array.from({ length: end - start }, (_, i) => list[start + i]);
}
