import { type AnyFunction, isObject, sourceOf } from '@pariter/transfer';
import { evaluateIn, setVariables } from '../scopes/debugger.js';
import { peek } from '../scopes/exports.js';
import { scopeReader } from '../scopes/reader.js';
import { inspector } from '../scopes/session.js';
import { tryRead } from '../scopes/try-read.js';
import type { NodeIndex, Place } from './holdings.js';
import { isWeak, Key, partsOf, Scope } from './parts.js';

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
    if (unequalIn(scope, values).size === 0) variables.delete(scope);
  if (variables.size + privates.length === 0) return;
  inspector()!.during('Debugger', () => {
    for (const [scope, values] of variables) setInScope(scope, values);
    for (const field of privates) setPrivate(...field);
  });
  // Only now, since an import takes its value from the scope of another module.
  for (const [scope, values] of variables) {
    const names = [...unequalIn(scope, values).keys()].filter((name) => !isOfThread(scope, name));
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

function unequalIn(
  { fn, depth }: Scope,
  values: ReadonlyMap<string, unknown>,
): Map<string, unknown> {
  const { variables } = Scope.read(fn, depth)!;
  return new Map(
    [...values].filter(([name, value]) => !Object.is(tryRead(variables, name), value)),
  );
}

/** The thread has to pause in a function that has the scope. Any of its script has the outermost. */
function setInScope(scope: Scope, values: ReadonlyMap<string, unknown>): void {
  const { fn, depth, variables, script } = scope;
  const neighbours =
    depth === 0 ? Object.keys(variables).map((name) => tryRead(variables, name)) : [];
  const inside = choosePause(
    [fn, ...methodsOf(fn), ...neighbours],
    (other) => scriptOf(other) === script,
  );
  if (inside) setVariables(inside, depth, unequalIn(scope, values));
}

function setPrivate(holder: object, name: string, value: unknown): void {
  const start =
    typeof holder === 'function'
      ? peek(holder, 'prototype')
      : (Object.getPrototypeOf(holder) as unknown);
  for (let prototype = start; isObject(prototype); prototype = Object.getPrototypeOf(prototype)) {
    const type = peek(prototype, 'constructor') as object;
    const inside = sourceOf(type).includes(name)
      ? choosePause(methodsOf(type), () => true)
      : undefined;
    const set = inside && evaluateIn(inside, `(object, value) => { object.${name} = value; }`);
    if (typeof set === 'function') return void (set as (...args: unknown[]) => void)(holder, value);
  }
  throw new Error(`\`${name}\` cannot be set`);
}

/** The functions in a class's own text. */
function methodsOf(type: object): unknown[] {
  const holders = [peek(type, 'prototype'), type].filter(isObject);
  const members = holders.flatMap((holder) => [...partsOf(holder).values()]);
  return members.filter(
    (member) =>
      typeof member === 'function' && member !== type && sourceOf(type).includes(sourceOf(member)),
  );
}

/** Parameters that are only names. Any others run their defaults and patterns before the pause. */
const PLAIN_PARAMETERS = /^[^(=]*(\([\w$\s,.]*\)|=>)/;

/** Finds a function that a call can be stopped in before it has done anything. */
function choosePause(
  candidates: readonly unknown[],
  fits: (fn: object) => boolean,
): object | undefined {
  const { isGeneratorFunction } = process.getBuiltinModule('node:util').types;
  const callable = candidates.filter(
    (fn): fn is object =>
      typeof fn === 'function' && !isGeneratorFunction(fn) && !sourceOf(fn).startsWith('class'),
  );
  return (
    callable.find((fn) => PLAIN_PARAMETERS.test(sourceOf(fn)) && fits(fn)) ?? callable.find(fits)
  );
}

const scriptOf = (fn: object): string | undefined =>
  scopeReader.read(fn as AnyFunction)?.position?.script;
