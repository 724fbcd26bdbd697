// A digest of a package's state, by which two threads can tell whether theirs is the same.
import { isBinding, isStandardGlobal, isNative, isObject, sourceOf } from '@pariter/transfer';
import { findBuiltin } from '../scopes/builtins.js';
import { privateFieldsOf, scopeReader } from '../scopes/reader.js';
import { tryRead } from '../scopes/try-read.js';
import type { StateCheck } from './plan.js';

/** Reading a closure takes about a millisecond. State is seldom far from the function that sets it. */
const MOST_CLOSURES = 60;
const MOST_OBJECTS = 200_000;
/** What ordinary use seems to change. Offloaded callbacks on such packages work, and must not be refused. */
const LOOKS_LIKE_CACHE = /cache|memo|^errors$/i;
const IDENTIFIER = /[A-Za-z_$][\w$]*/g;

/** Has every function looked into, nearest first. */
export const EVERY_NAME: readonly string[] = [];

/** A state, with the moments of this process that it holds set apart. */
export interface TimedState {
  /** As {@link fingerprint} gives it. */
  readonly digest: string;
  /** Of all but the times that `Date`s hold. */
  readonly timelessDigest: string;
  /** `Date`s and numbers that are no older than the process, by the keys that lead to them. */
  readonly times: ReadonlyMap<string, Date | number>;
}

export type WalkRules = Partial<Pick<StateCheck, 'names' | 'skipsCaches'>>;

export const fingerprint = (roots: readonly unknown[], rules?: WalkRules): string =>
  timedStateOf(roots, rules).digest;

/**
 * Walks all that `roots` hold. It also goes through the variables of some functions: the roots,
 * those that are reached under one of `names`, and those that such a function mentions.
 */
export function timedStateOf(
  roots: readonly unknown[],
  { names = [], skipsCaches }: WalkRules = {},
): TimedState {
  const hash = process.getBuiltinModule('node:crypto').createHash('sha1');
  const { isProxy, isMap, isSet, isDate, isRegExp } = process.getBuiltinModule('node:util').types;
  const numbers = new Map<object, number>();
  const wanted = new Set(names);
  /** The functions that have not been looked into, by the keys under which they were reached. */
  const closed = new Map<string, object[]>();
  const opened = new Set(roots.filter((root) => typeof root === 'function') as object[]);
  let text = '';
  const times = new Map<string, Date | number>();
  const dates: number[] = [];
  const startedAt = Date.now() - process.uptime() * 1000;
  const paths = new Map<object, string>();
  let path = '';

  const noteTime = (place: string, time: Date | number): void =>
    void times.set(times.has(place) ? `${place} ${times.size}` : place, time);

  const visit = (key: string, value: unknown): void => {
    if (skipsCaches && LOOKS_LIKE_CACHE.test(key)) return;
    if (isObject(value) && !numbers.has(value)) {
      numbers.set(value, numbers.size);
      paths.set(value, `${path}.${key}`);
    }
    if (typeof value === 'number' && value >= startedAt && value < 2 * startedAt)
      noteTime(`${path}.${key}`, value);
    text += `${key}=${isObject(value) ? numbers.get(value) : typeof value + String(value)};`;
    if (typeof value !== 'function') return;
    if (names === EVERY_NAME || wanted.has(key)) opened.add(value);
    else if (!closed.get(key)?.push(value)) closed.set(key, [value]);
  };

  const visitObject = (object: object): void => {
    path = paths.get(object)!;
    const isFunction = typeof object === 'function';
    const source = isFunction ? sourceOf(object) : '';
    if (isProxy(object) || isOfRuntime(object, source)) return;
    // A replayed function differs from its original in how it loads modules.
    text += `{${source.replaceAll('__pariter.', '').length} `;
    if (ArrayBuffer.isView(object)) return void hash.update(object as Uint8Array);
    // A subclass may have its own idea of these methods.
    if (isDate(object)) {
      dates.push(timeOf(object));
      if (timeOf(object) >= startedAt) noteTime(path, object);
    }
    if (isRegExp(object)) text += Reflect.get(RegExp.prototype, 'source', object);
    const visitEntry = (value: unknown, key: unknown): void => (visit('', key), visit('', value));
    if (isMap(object)) Map.prototype.forEach.call(object, visitEntry);
    if (isSet(object)) Set.prototype.forEach.call(object, visitEntry);
    for (const key of Reflect.ownKeys(object)) {
      // `require` adds this one to an ES module, and `import` does not.
      if (key === '__esModule' || (key === 'lastIndex' && isRegExp(object))) continue;
      if (isFunction && /^(name|length|arguments|caller)$/.test(String(key))) continue;
      const { value, get, set } = describe(object, key);
      const isExport = isObject(get) && !set && isBinding(get);
      for (const part of isExport ? [tryRead(object, key)] : get || set ? [get, set] : [value])
        visit(String(key), part);
    }
    const prototype = Object.getPrototypeOf(object) as { constructor?: unknown } | null;
    const maker = prototype && describe(prototype, 'constructor').value;
    // Under Jest, Node's own functions have the prototypes of another realm than a package's.
    visit('', isNativeClass(maker) && maker.prototype === prototype ? maker.name : prototype);
    const type = isFunction ? object : maker;
    if (typeof type === 'function' && closures < MOST_CLOSURES && hasPrivates(type)) {
      closures++;
      for (const [key, value] of Object.entries(privateFieldsOf(object))) visit(key, value);
    }
  };

  const visitVariables = (fn: object): void => {
    path = `${paths.get(fn)}()`;
    const source = sourceOf(fn);
    const { scopes = [], bound } =
      (!isOfRuntime(fn, '') && scopeReader.read(fn as () => unknown)) || {};
    if (bound) [bound.receiver, ...bound.args].forEach((value) => visit('', value));
    if (bound) opened.add(bound.target);
    for (const name of new Set(source.match(IDENTIFIER))) {
      wanted.add(name);
      for (const other of closed.get(name) ?? []) opened.add(other);
      closed.delete(name);
      const scope = scopes.find(({ variables }) => Object.hasOwn(variables, name));
      if (scope && !/^(module|require|exports)$/.test(name))
        visit(name, tryRead(scope.variables, name));
    }
  };

  let closures = 0;
  roots.forEach((root) => visit('', root));
  // Both are live: an iterator that has ended would not see what is added later.
  for (let objectsDone = 0, functionsDone = 0; ;) {
    for (const [object, number] of numbers) {
      if (number < objectsDone || number >= MOST_OBJECTS) continue;
      try {
        visitObject(object);
      } catch {
        // An object that cannot be read cannot be read on any thread.
      }
    }
    objectsDone = numbers.size;
    const next = [...opened].slice(functionsDone, functionsDone + MOST_CLOSURES - closures);
    if (next.length === 0) {
      const timelessDigest = hash.update(text).copy().digest('hex');
      const digest = hash.update(dates.join()).digest('hex');
      return { digest, timelessDigest, times };
    }
    next.forEach(visitVariables);
    functionsDone += next.length;
    closures += next.length;
  }
}

export const timeOf = (time: Date | number): number =>
  typeof time === 'number' ? time : Date.prototype.getTime.call(time);

/** Whether the object is Node's or the language's, or an instance of one of Node's own classes. */
function isOfRuntime(object: object, source: string): boolean {
  const type =
    typeof object === 'function'
      ? object
      : describe(Object.getPrototypeOf(object) ?? {}, 'constructor').value;
  if (object === globalThis || findBuiltin(object)) return true;
  if (isNative(source)) return true;
  const own = describe(object, 'constructor').value;
  const isGlobal = (fn: unknown) =>
    typeof fn === 'function' &&
    isStandardGlobal(fn.name) &&
    Reflect.get(globalThis, fn.name) === fn;
  return (
    isGlobal(own) ||
    (type !== object && typeof type === 'function' && !isGlobal(type) && !!findBuiltin(type))
  );
}

const isNativeClass = (value: unknown): value is { name: string; prototype: unknown } =>
  typeof value === 'function' && isNative(sourceOf(value));

const privacy = new WeakMap<object, boolean>();

function hasPrivates(type: object): boolean {
  if (!privacy.has(type)) privacy.set(type, /\.#\w/.test(sourceOf(type)));
  return privacy.get(type)!;
}

function describe(
  object: object,
  key: PropertyKey,
): { value?: unknown; get?: unknown; set?: unknown } {
  try {
    return Object.getOwnPropertyDescriptor(object, key) ?? {};
  } catch {
    // An export that is not initialised yet.
    return {};
  }
}
