import { type AnyFunction, isObject } from '@pariter/transfer';
import { setPrivate, trySetInScope, unequalIn } from '../scopes/assign.js';
import { scopeReader } from '../scopes/reader.js';
import { inspector } from '../scopes/session.js';
import { tryRead } from '../scopes/try-read.js';
import type { NodeIndex, Place } from './holdings.js';
import { isWeak, Key, Scope } from './parts.js';

/** What a place is to hold. A part with no value is deleted, and a symbol's has that symbol next. */
export interface Edit {
  readonly place: Place;
  readonly values: readonly unknown[];
}

/** Makes changes to this thread's modules. Throws if one cannot be made. */
export function edit(index: NodeIndex, edits: readonly Edit[]): void {
  const variables = new Map<Scope, Map<string, unknown>>();
  const privates: [holder: object, name: string, value: unknown][] = [];
  for (const { place, values } of edits) {
    const holder = index.values[place.node];
    if (!isObject(holder)) throw new Error(`this thread has no \`${index.labelOf(place)}\``);
    if ('from' in place) setContents(holder, place.from, values);
    else if (!('key' in place)) clear(holder);
    else if (holder instanceof Scope) {
      if (!variables.has(holder)) variables.set(holder, new Map());
      variables.get(holder)!.set(place.key.slice(1), values[0]);
    } else if (place.key.startsWith(Key.PRIVATE)) privates.push([holder, place.key, values[0]]);
    else setPart(holder, place.key, values);
  }
  for (const [scope, values] of variables)
    if (unequalInScope(scope, values).size === 0) variables.delete(scope);
  if (variables.size + privates.length === 0) return;
  inspector()!.during('Debugger', () => {
    for (const [{ fn, depth }, values] of variables) trySetInScope(read, fn, depth, values);
    for (const field of privates) setPrivate(...field);
  });
  // Only now, since an import takes its value from the scope of another module.
  for (const [scope, values] of variables) {
    const names = [...unequalInScope(scope, values).keys()].filter(
      (name) => !isOfThread(scope, name),
    );
    if (names.length > 0) throw new Error(`\`${names.join('`, `')}\` cannot be set`);
  }
}

/** Whether an import tells which thread this is, as `isMainThread` does. Each thread has its own answer. */
function isOfThread({ variables }: Scope, name: string): boolean {
  const threads = process.getBuiltinModule('node:worker_threads');
  return Object.hasOwn(threads, name) && tryRead(threads, name) === tryRead(variables, name);
}

function setPart(holder: object, key: string, values: readonly unknown[]): void {
  const [kind, value] = [key[0], values[0]];
  if (kind === Key.PROTOTYPE)
    return void Object.setPrototypeOf(
      holder,
      values.length > 0 ? (value as object) : Object.prototype,
    );
  const name =
    kind === Key.SYMBOL ? (symbolOf(holder, key) ?? (values[1] as symbol)) : key.slice(1);
  const old = Object.getOwnPropertyDescriptor(holder, name);
  const isAccessor = kind === Key.GETTER || kind === Key.SETTER;
  if (values.length === 0) {
    // A getter that has made way for a value is gone already.
    if (old && isAccessor !== 'value' in old) delete holder[name as keyof object];
    return;
  }
  const body = isAccessor
    ? { [kind === Key.GETTER ? 'get' : 'set']: value }
    : { value, ...(old && 'value' in old ? {} : { writable: true }) };
  const isHidden = typeof value === 'function' && Object.hasOwn(holder, 'constructor');
  Object.defineProperty(
    holder,
    name,
    old ? body : { ...body, enumerable: !isHidden, configurable: true },
  );
}

export const symbolOf = (holder: object, key: string): symbol | undefined =>
  Object.getOwnPropertySymbols(holder).findLast(
    ({ description }) => Key.SYMBOL + description === key,
  );

function setContents(holder: object, from: number, values: readonly unknown[]): void {
  if (Array.isArray(holder)) {
    holder.length = from;
    for (const value of values) holder.push(value);
    return;
  }
  if (holder instanceof Set) {
    if (holder.size > from)
      for (const old of [...holder].slice(from)) Set.prototype.delete.call(holder, old);
    for (const value of values) Set.prototype.add.call(holder, value);
    return;
  }
  const map = holder as Map<unknown, unknown>;
  if (!isWeak(holder) && map.size > from / 2)
    for (const old of [...Map.prototype.keys.call(map)].slice(from / 2))
      Map.prototype.delete.call(map, old);
  for (let at = 0; at < values.length; at += 2) {
    if (!isWeak(holder)) Map.prototype.set.call(map, values[at], values[at + 1]);
    else if ('set' in holder) holder.set(values[at] as object, values[at + 1]);
    else holder.add(values[at] as object);
  }
}

function clear(holder: object): void {
  if (Array.isArray(holder) || holder instanceof Set || holder instanceof Map)
    setContents(holder, 0, []);
  else for (const key of Object.keys(holder)) delete holder[key as keyof object];
}

const read = (fn: AnyFunction) => scopeReader.read(fn);

const unequalInScope = ({ fn, depth }: Scope, values: ReadonlyMap<string, unknown>) =>
  unequalIn(read, fn, depth, values);
