// What the callbacks and their nearest helpers name, looked at closely enough to see that it has changed.
import type { Usage } from '../analysis/types.js';
import { isObject, isRecord, ownValue, readVariable } from '../reflect.js';
import type { AnyFunction, DataKind, DataWatch } from '../types.js';
import type { CaptureCache } from './cache.js';
import type { Snapshot } from './snapshot.js';

const MOST_FUNCTIONS = 8;
const MOST_PLACES = 64;
/** Of a larger collection, only the size is compared. */
const MOST_VALUES = 32;

interface Place {
  readonly name: string;
  readonly kind: DataKind;
  readonly read: () => readonly unknown[];
  last: readonly unknown[];
}

export class NamedData implements DataWatch {
  #places: Place[] = [];
  /** During a look, one reading serves all of a function's variables. */
  readonly #scopes = new Map<object, readonly { variables: object }[]>();

  constructor(
    private readonly cache: CaptureCache,
    snapshot: Snapshot,
    functions: readonly object[],
  ) {
    for (const fn of functions.slice(0, MOST_FUNCTIONS)) {
      for (const { name, usage, isAssigned } of cache.textOf(fn).analysis?.variables ?? []) {
        const variable = name === 'this' || isAssigned ? undefined : snapshot.lookUp(fn, name);
        if (!variable || typeof variable.value === 'function') continue;
        this.#add(name, 'variable', () => [this.#valueOf(fn, name)], [variable.value]);
        this.#addParts(name, variable.value, usage);
      }
    }
  }

  get isEmpty(): boolean {
    return this.#places.length === 0;
  }

  mark(kinds: readonly DataKind[]): void {
    const own = this.#changed(kinds).filter(({ kind }) => kind !== 'variable');
    if (own.length > 0) this.#places = this.#places.filter((place) => !own.includes(place));
  }

  findChange(kinds: readonly DataKind[]): string | undefined {
    return this.#changed(kinds)[0]?.name;
  }

  #changed(kinds: readonly DataKind[]): Place[] {
    this.#scopes.clear();
    return this.#places.filter((place) => {
      if (!kinds.includes(place.kind)) return false;
      const { last } = place;
      const now = (place.last = place.read());
      return now.length !== last.length || now.some((value, at) => !Object.is(value, last[at]));
    });
  }

  #valueOf(fn: object, name: string): unknown {
    if (!this.#scopes.has(fn))
      this.#scopes.set(fn, this.cache.reader.read(fn as AnyFunction)?.scopes ?? []);
    const scope = this.#scopes.get(fn)!.find(({ variables }) => Object.hasOwn(variables, name));
    return readVariable(scope?.variables ?? globalThis, name).value;
  }

  #addParts(name: string, value: unknown, { isWhole, members }: Usage): void {
    if (!isObject(value) || typeof value === 'function' || this.cache.reader.isProxy?.(value))
      return;
    const isCollection = value instanceof Map || value instanceof Set || Array.isArray(value);
    if (isCollection || (isWhole && isRecord(value) && Object.keys(value).length <= MOST_VALUES))
      return this.#add(name, 'contents', () => contentsOf(value));
    if (ownValue(value, Symbol.toStringTag) === 'Module') return;
    for (const [key, usage] of members) {
      this.#add(`${name}.${key}`, 'member', () => [ownValue(value, key)]);
      this.#addParts(`${name}.${key}`, ownValue(value, key), usage);
    }
  }

  #add(name: string, kind: DataKind, read: Place['read'], last = read()): void {
    if (this.#places.length < MOST_PLACES) this.#places.push({ name, kind, read, last });
  }
}

function contentsOf(object: object): unknown[] {
  if (Array.isArray(object)) {
    const { length } = object;
    return length > MOST_VALUES ? [length] : Array.from({ length }, (_, at): unknown => object[at]);
  }
  if (object instanceof Set) return [Reflect.get(Set.prototype, 'size', object)];
  if (!(object instanceof Map)) return Object.keys(object).map((key) => ownValue(object, key));
  const size = Reflect.get(Map.prototype, 'size', object);
  return size > MOST_VALUES ? [size] : [...Map.prototype.values.call(object)];
}
