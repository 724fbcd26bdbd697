import type { Runtime } from 'node:inspector';
import type { AnyFunction, Environment, VariableScope, ScopeReader } from '@pariter/transfer';
import { cannotSet, setPrivate, setWithoutPause, trySetInScope, unequalIn } from './assign.js';
import { isInBundle } from './bundles.js';
import { evaluateIn, framesOf, receiverOf } from './debugger.js';
import { readText, toPath } from './files.js';
import { moduleOf } from './handover.js';
import { locate, noteSource, peekAtStack, textBefore } from './scripts.js';
import { hasInspector, type Inspector, inspector, keepDebugger } from './session.js';
import { isSloppy } from './sloppy.js';
import { isUninitialised } from './uninitialised.js';

/** What `[[Scopes]]` is once fetched: like an array, but not iterable. */
type ScopeList = ArrayLike<{ description: string; object: object }>;

/** Reads closures through the inspector, which sees the variables that JavaScript itself cannot. */
export const scopeReader: ScopeReader = {
  read(fn) {
    const session = inspector();
    return session && read(session, fn);
  },
  readsAtAnyTime: hasInspector,
  advice:
    "Reading a closure's variables takes Node's inspector, which is not available here (as under the " +
    'permission model, or in Bun or Deno). Pass the value with usingClone(value), or build it in using().',
  isProxy: (value) => process.getBuiltinModule('node:util').types.isProxy(value),
  locate,
  moduleOf,
  isInBundle,
  textBefore,
  scriptOf: (fn) => readText(toPath(urlOfFunction(fn) ?? '') ?? ''),
  isSloppy,
  receiverOf,
  privateFieldsOf,
  evaluateIn,
  assign(fn, depth, values) {
    const readNow = (each: AnyFunction) => scopeReader.read(each);
    setWithoutPause(readNow, fn, depth, values);
    if (unequalIn(readNow, fn, depth, values).size > 0) trySetInScope(readNow, fn, depth, values);
    const [name] = unequalIn(readNow, fn, depth, values).keys();
    if (name !== undefined) throw cannotSet(name);
  },
  assignPrivate: setPrivate,
  // Node makes these streams when they are first asked for, so only another stream leads to asking.
  isStandardStream: (value) =>
    Object.hasOwn(value, '_writableState') &&
    (value === process.stdout || value === process.stderr),
  hasNamedProperties(view) {
    const options = { maxArrayLength: 0, depth: 0, customInspect: false };
    return (
      !(view instanceof DataView) &&
      process.getBuiltinModule('node:util').inspect(view, options).includes(': ')
    );
  },
  isUninitialised,
  keepOpen: keepDebugger,
  keepFrames: (site) => void framesOf(site, true),
  partsOfProxy(proxy) {
    const parts = internalsOf(proxy, ['Target', 'Handler']);
    return parts[0] ? (parts as [object, object]) : undefined;
  },
  resultOfPromise(promise) {
    const [state, value] = internalsOf(promise, ['PromiseState', 'PromiseResult']);
    return state === 'fulfilled' ? { value } : undefined;
  },
};

/** The values of an object's internal slots. Empty unless it has them all. */
function internalsOf(object: object, keys: readonly string[]): unknown[] {
  const session = inspector();
  const { internalProperties = [] } = session?.properties(object) ?? {};
  const slots = keys.flatMap(
    (key) => internalProperties.find(({ name }) => name === `[[${key}]]`)?.value ?? [],
  );
  return slots.length === keys.length ? session!.fetch(slots) : [];
}

/** An object's `#private` fields, by names such as `#count`. */
export function privateFieldsOf(object: object): Record<string, unknown> {
  const session = inspector();
  const fields = session?.properties(object).privateProperties?.filter(({ value }) => value) ?? [];
  const values = fields.length > 0 ? session!.fetch(fields.map(({ value }) => value!)) : [];
  return Object.fromEntries(fields.map(({ name }, i) => [name, values[i]]));
}

function read(session: Inspector, fn: AnyFunction): Environment | undefined {
  const { internalProperties = [], privateProperties = [] } = session.properties(fn);
  const internal = (name: string) =>
    internalProperties.find((p) => p.name === `[[${name}]]`)?.value;

  if (internal('TargetFunction')) {
    const parts = ['TargetFunction', 'BoundThis', 'BoundArgs'].map((name) => internal(name)!);
    const [target, receiver, args] = session.fetch(parts) as [
      AnyFunction,
      unknown,
      ArrayLike<unknown>,
    ];
    return { scopes: [], bound: { target, receiver, args: Array.from(args) } };
  }
  const list = internal('Scopes');
  const place = internal('FunctionLocation')?.value as Runtime.CallFrame | undefined;
  if (!list || !place) return undefined;
  const fields = privateProperties.filter(({ value }) => value);
  const [scopes, ...values] = session.fetch([list, ...fields.map(({ value }) => value!)]);
  peekAtStack(session, place.scriptId);
  const position = { script: place.scriptId, line: place.lineNumber, column: place.columnNumber };
  noteSource(position, fn);
  return {
    scopes: toScopes(scopes as ScopeList, place.scriptId),
    position,
    privates: Object.fromEntries(fields.map(({ name }, i) => [name, values[i]])),
  };
}

function toScopes(list: ScopeList, script: string): VariableScope[] {
  const scopes = Array.from(list).filter(({ description }) => description !== 'Global');
  // The top-level variables of all classic scripts are listed as one scope, if there are any.
  const own = scopes.filter(({ description }) => description !== 'Script').length;
  return scopes.map(({ description, object }, i) => ({
    variables: object,
    id: description === 'Script' ? description : `${script} ${own - i} ${description}`,
    isModule: description === 'Module',
    // The outermost function around a nested one is the wrapper of a CommonJS module.
    isSingle:
      /^(Module|Script)$/.test(description) ||
      (description === 'Closure' && i > 0 && i === own - 1),
  }));
}

/** The script that a function was written in. */
export function urlOfFunction(value: unknown): string | undefined {
  const position =
    typeof value === 'function' ? scopeReader.read(value as AnyFunction)?.position : undefined;
  return position && locate(position)?.url;
}
