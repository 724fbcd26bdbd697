import type { AnyFunction, Evaluate } from '@pariter/transfer';
import type { Argument } from '../flow/flow.js';
import type { Halt } from '../flow/stream.js';
import { runtime, type Runtime } from './runtime.js';

/** A leaf's data on one thread: its constant, or its array from position `base` on. */
export interface LeafData {
  readonly values: unknown;
  readonly base: number;
}

/** What generated code reads as `env`. Lists are in the order that `Segment` gives. */
export interface Env {
  fns: readonly AnyFunction[];
  readonly states: readonly unknown[];
  readonly args: readonly Argument[];
  /** Where items for a queue source are pushed. */
  readonly found: unknown[];
  /** Says whether a reduction may group items. Without it, only a run's total may be added to. */
  grouping?: Grouping | undefined;
  /** The thread's services for this run. */
  readonly thread: {
    readonly handle: unknown;
    /** Whether an object as a key must end the run, since other threads would have copies of it. */
    readonly refusesObjectKeys: boolean;
    clone(value: unknown): unknown;
  };
}

/** What one thread knows of whether a reduction's operator is associative. */
export interface Grouping {
  readonly isAllowed: boolean;
  /** Looks at items that were listed for want of that knowledge. If it may, it reduces them to one. */
  review(items: unknown[], env: Env): void;
}

/** What generated code writes as `out`. */
export interface KernelOutput {
  acc: unknown;
  /** Whether `acc` holds the results of all earlier positions. */
  readonly isTotal: boolean;
  halt: Halt | undefined;
  /** With `halt`: how many of the block's positions were not reached. */
  unread: number;
  /** How many positions a new accumulator is likely to serve. */
  room: number;
  /** How many positions were computed with SIMD. */
  simdItems: number;
}

/** One generated loop over positions `start` to `end`. */
export type Kernel = (
  env: Env,
  data: readonly LeafData[],
  out: KernelOutput,
  start: number,
  end: number,
) => void;

/** Other code for a segment's blocks, with the same results. It may leave any part of one to `loop`. */
export interface Accelerator {
  run(loop: Kernel, ...block: Parameters<Kernel>): void;
}

/** A segment's code. Each awaited step ends one pass over a block, and its results start the next. */
export interface Kernels {
  readonly passes: readonly [Kernel, ...Kernel[]];
  /** Makes an accumulator ready to cross, and gives the arrays in it that are not the user's. */
  readonly seal: (acc: unknown) => unknown[];
  readonly mayHalt: boolean;
  /** The same code, compiled anew. */
  copy(): Kernels;
}

/** A segment's code as text. */
export interface Listing {
  readonly text: string;
  /** Whether an item can end the loop, other than by throwing. */
  readonly mayHalt: boolean;
  /** For each pass but the last: the callback to await, and the argument that limits concurrency. */
  readonly awaits: readonly {
    callback: number;
    arg: number;
    hasState: boolean;
    takesIndex: boolean;
  }[];
}

let copies = 0;

/** Compiles a listing. Each `name` gives separate code, with its own record of the types it met. */
export function loadKernels(listing: Listing, name: string, evaluate: Evaluate): Kernels {
  const text = `/* ${name} */ ${listing.text}`;
  const load = evaluate(text, `pariter-${name}.js`) as (
    rt: Runtime,
  ) => Pick<Kernels, 'passes' | 'seal'>;
  const { passes, seal } = load(runtime);
  // V8 would inline a loop into its caller, and have no budget left to inline the callbacks into
  // the loop. It does not inline through a proxy.
  const [first, ...rest] = passes.map((pass) => new Proxy(pass, {}));
  return {
    passes: [first as Kernel, ...rest],
    seal,
    mayHalt: listing.mayHalt,
    copy: () => loadKernels(listing, `${name}-${++copies}`, evaluate),
  };
}
