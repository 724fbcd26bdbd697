// Which keys code asks a table for. Comparing shows what items write, and only this what they read.
import { isObject, prototypeOf } from '../reflect.js';
import type { Entry } from './access.js';
import { type Delta, type Holder, WHOLE } from './holder.js';
import type { StateWatch } from './watch.js';
import type { Write } from './writes.js';

type Method = (this: object, ...args: unknown[]) => unknown;

/**
 * Notes the keys that code asks a table for and does not find, until the result is called. That tells
 * whether it has removed any. Meanwhile the table has another prototype, which inherits from its own.
 */
export function noteRequests(holder: Holder, keys: Set<unknown>): () => boolean {
  const { target } = holder;
  const prototype = prototypeOf(target);
  const inherited = (prototype ?? Object.create(null)) as Record<string, Method | undefined>;
  const methods = Object.create(inherited) as object;
  const wrap = (name: string, hear: (key: unknown, result: unknown) => void): void => {
    const method = inherited[name];
    if (!method) return;
    const value: Method = function (...args) {
      const result = method.apply(this, args);
      if (this === target) hear(args[0], result);
      return result;
    };
    Object.defineProperty(methods, name, { value, writable: true, configurable: true });
  };
  let removes = false;
  const isCollection = holder.access.shape === 'table';
  for (const name of isCollection ? ['get', 'has'] : ['hasOwnProperty'])
    wrap(name, (key, found) => found || keys.add(isCollection ? key : String(key)));
  for (const name of isCollection ? ['delete', 'clear'] : []) wrap(name, () => (removes = true));
  const isKnown = (key: string | symbol): boolean => key in inherited || !keys.add(key);
  const traps: ProxyHandler<object> = {
    has: (_, key) => isKnown(key),
    get: (_, key, receiver): unknown =>
      typeof key === 'symbol' || isKnown(key) ? Reflect.get(methods, key, receiver) : undefined,
    getPrototypeOf: () => prototype,
  };
  Reflect.setPrototypeOf(target, isCollection ? methods : new Proxy(inherited, traps));
  return () => (Reflect.setPrototypeOf(target, prototype), removes);
}

/**
 * Finds the keys that a thread's items look for in a table, and then do not add. Such an item makes use of
 * the lack, so the key must not be one that an earlier item has filled on another thread.
 */
export class MissLog {
  readonly #missed = new Map<Holder, Set<unknown>>();
  /** Present while it notes requests. */
  #stops: Map<Holder, () => unknown> | undefined;

  constructor(private readonly watch: StateWatch) {}

  /** Follows the tables that these changes have added to. */
  noteChanges(deltas: readonly Delta[]): void {
    for (const { holder, changes } of deltas) {
      if (changes.some((change) => holder.placeOf(change) === WHOLE && holder.fills(change)))
        this.follow(holder);
    }
  }

  follow(holder: Holder): void {
    if (holder.access.shape === 'list' || this.watch.largeModulesOf(holder)) return;
    if (!this.#missed.has(holder)) this.#missed.set(holder, new Set());
    if (this.#stops) this.start();
  }

  start(): void {
    this.#stops ??= new Map();
    for (const [holder, keys] of this.#missed) {
      if (!this.#stops.has(holder) && !holder.isIgnored)
        this.#stops.set(holder, noteRequests(holder, keys));
    }
  }

  stop(): void {
    for (const stop of this.#stops?.values() ?? []) stop();
    this.#stops = undefined;
  }

  /** The keys since the last call. */
  take(): Write<Holder>[] {
    return [...this.#missed].flatMap(([holder, keys]) => {
      const isLacking = (key: unknown): boolean =>
        !isObject(key) && typeof key !== 'symbol' && !holder.has(key);
      const entries = [...keys].filter(isLacking).map((key): Entry => [key, undefined]);
      keys.clear();
      return entries.length > 0 ? { holder, kind: 'missed', entries } : [];
    });
  }
}
