import type { Flow } from '../flow/flow.js';
import type { Claim } from '../thread/piece.js';
import { isShared, isTypedArray } from '../typed-arrays.js';
import type { Input } from './input.js';

/** The part of the source that a worker needs for one claim. Both lists have an entry for each leaf. */
export interface Excerpt {
  readonly items: unknown[];
  readonly bases: number[];
}

/** Whether a worker gets a leaf's data once for the whole run, rather than with each claim. */
function isFixed({ source }: Flow, input: Input, sharedMemory: boolean): boolean {
  if (source?.kind === 'array') return sharedMemory && isShared(source.values);
  return input.data !== undefined;
}

/** Cuts a segment's data into what workers get once, and what they get with each claim. */
export class Excerpts {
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

  of(claim: Claim): Excerpt {
    const excerpt: Excerpt = { items: [], bases: [] };
    const visit = (flow: Flow, start: number, end: number): void => {
      const spanOf = (input: number) =>
        end > start && !this.#isStreamed && flow.op.span
          ? flow.op.span(flow, start, end, input)
          : ([start, end] as const);
      flow.inputs.forEach((input, index) => visit(input, ...spanOf(index)));
      if (!flow.source) return;
      const leaf = excerpt.items.length;
      const [from, to] = spanOf(0);
      const window = this.#isFixed[leaf] || to <= from ? undefined : claim.data[leaf];
      excerpt.items.push(window && slice(window.values, from - window.base, to - window.base));
      excerpt.bases.push(from);
    };
    visit(this.#flow, claim.start, claim.end);
    return excerpt;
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
