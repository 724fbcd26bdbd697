import type { AnyFunction } from '@pariter/transfer';
import type { Env, Kernels } from './kernels.js';

// While a loop has called only one closure, V8 compiles what that closure captured into the loop.
// Once it has met a second, it checks and loads those variables for every item, which is three
// times slower for arithmetic. A long run of such work wins that back with a loop of its own.

/** Beyond this cost of an item, neither the loads nor calls that V8 has stopped inlining matter. */
const CHEAP_MS = 5e-5;
/** A new loop runs slowly for some milliseconds, so this much work must be ahead. */
const WORTH_MS = 75;
/** The first timings are of cold caches and small blocks. */
const EVIDENCE_MS = 0.5;

/** The closures that each loop met first. */
const firstMet = new WeakMap<Kernels, WeakSet<AnyFunction>>();
const polymorphic = new WeakSet<Kernels>();

/** One thread's view of its part in a run. */
export interface ThreadProgress {
  /** Its work so far. */
  readonly timed: { readonly items: number; readonly ms: number };
  /** About how many positions are still to come to it. */
  readonly share: number;
}

/**
 * Picks the loop for a thread's further blocks: `kernels`, or a new copy for these callbacks alone.
 * Gives undefined while it is too soon to tell.
 */
export function freshLoopIfWorthwhile(
  kernels: Kernels,
  { fns }: Env,
  { timed, share }: ThreadProgress,
): Kernels | undefined {
  // A run that may end at any item has to prove that it is long.
  if (timed.ms < (kernels.mayHalt ? WORTH_MS : EVIDENCE_MS)) return undefined;
  const met = firstMet.get(kernels);
  if (!met) firstMet.set(kernels, new WeakSet(fns));
  else if (!fns.every((fn) => met.has(fn))) polymorphic.add(kernels);

  const msPerItem = timed.ms / timed.items;
  const pays = msPerItem < CHEAP_MS && msPerItem * share > WORTH_MS;
  return pays && polymorphic.has(kernels) ? kernels.copy() : kernels;
}
