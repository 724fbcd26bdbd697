import { type Part, type Slot, slotsOf } from '../bundle.js';
import type { AnyFunction } from '../types.js';
import type { Factory, Steps } from './compile.js';

/** A function whose variables can be given new values. */
export interface FunctionInstance {
  readonly fn: AnyFunction;
  readonly steps: Steps;
  /** The values of the variables that stay, once it has been given them. */
  fixed?: readonly unknown[];
}

const kept = new WeakMap<Factory, FunctionInstance & { isLeased: boolean }>();

/**
 * The functions that one run has borrowed. A loop is at its fastest while it has called only one
 * closure, so a function that captures data stays the same from run to run, and only its variables
 * change. A run that finds it in use gets a function of its own.
 */
export class Leases {
  private readonly held: { steps: Steps; isLeased: boolean }[] = [];

  /** `fixed` has the values of the variables that `factory` takes only once. */
  take(factory: Factory, fixed: readonly unknown[]): FunctionInstance {
    const last = kept.get(factory);
    if (last?.isLeased) return instantiate(factory);
    const fits = last?.fixed?.every((value, at) => value === fixed[at]);
    const instance = last && fits ? last : { ...instantiate(factory), isLeased: false };
    instance.isLeased = true;
    kept.set(factory, instance);
    this.held.push(instance);
    return instance;
  }

  /** Clears the variables, so that no data is retained. It waits, since a callback may be running. */
  release(): void {
    if (this.held.length === 0) return;
    const instances = this.held.splice(0);
    void Promise.resolve().then(() => {
      for (const instance of instances) {
        instance.steps.next([]);
        instance.isLeased = false;
      }
    });
  }
}

export function instantiate(factory: Factory, ...early: unknown[]): FunctionInstance {
  const steps = factory.start(...early);
  return { fn: steps.next().value!, steps };
}

/** The functions that lead to data, and that nothing can call once the run is over. */
export function findLeasable(parts: readonly Part[]): Set<number> {
  const edges = parts.map((part) => slotsOf(part));
  const leadsTo = (slot: Slot, set: Set<number>): boolean => 'part' in slot && set.has(slot.part);

  const exposed = new Set<number>();
  parts.forEach((part, index) => {
    if (!('isConfined' in part && part.isConfined)) exposed.add(index);
  });
  for (const index of exposed) {
    for (const slot of edges[index]!) if ('part' in slot) exposed.add(slot.part);
  }

  const withData = new Set<number>();
  for (let count = -1; count < withData.size;) {
    count = withData.size;
    // Parts mostly come before those that they use, so this takes few rounds.
    for (let index = parts.length - 1; index >= 0; index--) {
      if (edges[index]!.some((slot) => 'datum' in slot || leadsTo(slot, withData)))
        withData.add(index);
    }
  }
  return new Set([...withData].filter((index) => !exposed.has(index)));
}
