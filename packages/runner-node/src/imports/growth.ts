import { type GrowthWatch, isObject } from '@pariter/transfer';
import { scopeReader } from '../scopes/reader.js';
import { tryRead } from '../scopes/try-read.js';
import { addedTo } from './assignments.js';
import type { NodeIndex } from './holdings.js';
import { contentsOf, isMemory, Key, partsOf, Scope } from './parts.js';

/** So many are compared in a few hundredths of a millisecond. Those nearest to a variable come first. */
const MOST_WATCHED = 3000;
/** Of a table, only so many parts are watched. */
const MOST_OF_ONE = 64;

/** A count, a flag or a length. */
interface Amount {
  readonly name: string;
  readonly holder: object;
  readonly key: string;
  /** Whether it is a variable that only ever gives out its next value. */
  readonly givesIds?: boolean;
  last: number;
  hasGrown?: boolean;
}

/** Watches for writes that add up, in code that nobody has read. */
export class Growth implements GrowthWatch {
  #amounts: Amount[] = [];

  constructor(index: NodeIndex, captured: readonly (readonly [name: string, value: unknown])[]) {
    const queue = new Map(captured.map(([name, value]) => [value as object, name]));
    for (const [object, name] of queue) {
      if (this.#amounts.length > MOST_WATCHED || queue.size > MOST_WATCHED) break;
      if (scopeReader.isProxy!(object) || index.numberOf(object) !== undefined) continue;
      for (const [part, key] of this.#watch(object, name, true))
        if (!queue.has(part)) queue.set(part, key);
    }
    const most = this.#amounts.length + MOST_WATCHED;
    for (const node of index.own) {
      const value = index.values[node];
      if (!isObject(value) || scopeReader.isProxy!(value)) continue;
      if (value instanceof Scope) this.#watchVariables(value);
      else if (this.#amounts.length < most) this.#watch(value, index.labelOf({ node }), false);
    }
    this.#update();
  }

  noteFirstCall(): boolean {
    const changed = this.#update();
    for (const amount of changed) amount.hasGrown = true;
    return changed.length > 0;
  }

  noteSecondCall(areResultsSame: boolean): string[] {
    const growing = this.#update().filter(({ hasGrown }) => hasGrown);
    this.#amounts = this.#amounts.filter(({ hasGrown }) => !hasGrown);
    // Ids that no result shows need only differ from those of the same thread.
    return growing.flatMap(({ name, givesIds }) => (givesIds && areResultsSame ? [] : name));
  }

  findGrown(repeat: () => void): string[] {
    const find = (): Amount[] =>
      this.#read().flatMap((now, at) => (now > this.#amounts[at]!.last ? this.#amounts[at]! : []));
    const higher = find();
    if (higher.length === 0) return [];
    repeat();
    // What has grown goes on being found, since no later item may count either.
    const grown = find();
    this.#amounts = this.#amounts.filter((each) => grown.includes(each) || !higher.includes(each));
    return grown.map(({ name }) => name);
  }

  /** Watches what an object holds, and gives the objects among that. */
  #watch(object: object, name: string, isCaptured: boolean): [object, string][] {
    if (isMemory(object)) return [];
    const isFixed = Object.isFrozen(object);
    if (Array.isArray(object) && !isFixed)
      this.#amounts.push({ name, holder: object, key: 'length', last: 0 });
    const inside: [object, string][] = [];
    for (const part of contentsOf(object, () => [])?.slice(0, MOST_OF_ONE) ?? [])
      if (typeof part === 'object' && part !== null) inside.push([part, name]);
    for (const [key, part] of [...partsOf(object, isCaptured)].slice(0, MOST_OF_ONE)) {
      if (!key.startsWith(Key.VALUE) && !key.startsWith(Key.PRIVATE)) continue;
      const label = `${name}.${key.replace(/^\./, '')}`;
      if (typeof part === 'object' && part !== null) inside.push([part, label]);
      const isAmount = typeof part === 'number' || part === false;
      if (isAmount && !isFixed && key.startsWith(Key.VALUE))
        this.#amounts.push({ name: label, holder: object, key: key.slice(1), last: 0 });
    }
    return inside;
  }

  /** Reading a scope is slow, so the script's text says whether it is worth it. */
  #watchVariables(scope: Scope): void {
    for (const name of Object.keys(scope.variables)) {
      if (!/^(number|string|boolean|bigint)$/.test(typeof tryRead(scope.variables, name))) continue;
      const givesIds = addedTo(scope.script).get(name);
      if (givesIds !== undefined)
        this.#amounts.push({ name, holder: scope, key: name, givesIds, last: 0 });
    }
  }

  #read(): number[] {
    const scopes = new Map<Scope, object>();
    return this.#amounts.map(({ holder, key }) => {
      if (holder instanceof Scope && !scopes.has(holder))
        scopes.set(holder, Scope.read(holder.fn, holder.depth)!.variables);
      const value = tryRead(holder instanceof Scope ? scopes.get(holder)! : holder, key);
      return typeof value === 'string' ? value.length : isObject(value) ? 0 : Number(value) || 0;
    });
  }

  /** Reads the amounts, and gives those that have changed. */
  #update(): Amount[] {
    return this.#read().flatMap((now, at) => {
      const amount = this.#amounts[at]!;
      const hasChanged = now !== amount.last;
      amount.last = now;
      return hasChanged ? [amount] : [];
    });
  }
}
