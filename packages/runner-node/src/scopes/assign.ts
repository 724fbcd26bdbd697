// Assignments that only the debugger can make. The thread has to pause in a function that could.
import {
  type AnyFunction,
  CaptureError,
  isObject,
  type ScopeReader,
  sourceOf,
} from '@pariter/transfer';
import { evaluateIn, setVariables } from './debugger.js';
import { tryRead } from './try-read.js';

const ownValue = (holder: object, key: string): unknown =>
  Object.getOwnPropertyDescriptor(holder, key)?.value;

export const cannotSet = (name: string): CaptureError =>
  new CaptureError(`pariter has to set \`${name}\`, and cannot. Run this with numThreads(1).`);

type Read = ScopeReader['read'];

/** Sets variables in a scope of `fn`, which is counted from the outermost. It skips what it cannot set. */
export function trySetInScope(
  read: Read,
  fn: object,
  depth: number,
  values: ReadonlyMap<string, unknown>,
): void {
  const { scopes = [], position } = read(fn as AnyFunction) ?? {};
  // Any function of its script has the outermost scope.
  const variables = depth === 0 ? scopes.at(-1)!.variables : {};
  const neighbours = Object.keys(variables).map((name) => tryRead(variables, name));
  const inside = choosePause(
    [fn, ...methodsOf(fn), ...neighbours],
    (other) => read(other as AnyFunction)?.position?.script === position?.script,
  );
  if (inside) setVariables(inside, depth, unequalIn(read, fn, depth, values));
}

const setters = new WeakMap<object, Map<string, unknown>>();

/** As `trySetInScope`, for variables that `fn` can name. Only the first assignment to each takes a pause. */
export function setWithoutPause(
  read: Read,
  fn: object,
  depth: number,
  values: ReadonlyMap<string, unknown>,
): void {
  if (!choosePause([fn], () => true)) return;
  const inner = read(fn as AnyFunction)!.scopes.slice(0, -1 - depth);
  const known = setters.get(fn) ?? new Map<string, unknown>();
  setters.set(fn, known);
  for (const [name, value] of values) {
    if (inner.some(({ variables }) => Object.hasOwn(variables, name))) continue;
    if (!known.has(name)) known.set(name, evaluateIn(fn, `(${name}_) => { ${name} = ${name}_; }`));
    (known.get(name) as ((value: unknown) => void) | undefined)?.(value);
  }
}

/** Those of `values` that the variables do not have. */
export function unequalIn(
  read: Read,
  fn: object,
  depth: number,
  values: ReadonlyMap<string, unknown>,
): Map<string, unknown> {
  const { variables } = read(fn as AnyFunction)!.scopes.at(-1 - depth)!;
  return new Map(
    [...values].filter(([name, value]) => !Object.is(tryRead(variables, name), value)),
  );
}

export function setPrivate(holder: object, name: string, value: unknown): void {
  const start =
    typeof holder === 'function'
      ? ownValue(holder, 'prototype')
      : (Object.getPrototypeOf(holder) as unknown);
  for (let prototype = start; isObject(prototype); prototype = Object.getPrototypeOf(prototype)) {
    const type = ownValue(prototype, 'constructor') as object;
    const inside = sourceOf(type).includes(name)
      ? choosePause(methodsOf(type), () => true)
      : undefined;
    const set = inside && evaluateIn(inside, `(object, value) => { object.${name} = value; }`);
    if (typeof set === 'function') return void (set as (...args: unknown[]) => void)(holder, value);
  }
  throw cannotSet(name);
}

/** The functions in a class's own text. */
function methodsOf(type: object): unknown[] {
  const holders = [ownValue(type, 'prototype'), type].filter(isObject);
  const members = holders.flatMap((holder) =>
    Reflect.ownKeys(holder).flatMap((key) =>
      Object.values(Object.getOwnPropertyDescriptor(holder, key)!).map((part: unknown) => part),
    ),
  );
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
