// The calling thread's side of private fields. Its classes are the originals, which have no accessors.
import type { Analysis, Usage } from '../analysis/types.js';
import { TransferError } from '../errors.js';
import { findInLibrary } from '../references/library.js';
import {
  anyArgument,
  classesOf,
  isCoverageCounter,
  isObject,
  isWeak,
  nameOf,
  ownValue,
  prototypeOf,
  sourceOf,
} from '../reflect.js';
import { fieldsInTables, type PrivateStore, registerPrivates } from '../values/objects/privates.js';
import { isPureGlobal } from '../writes/methods.js';
import type { CaptureGraph } from './graph.js';
import { foreignUrlOf } from './origin.js';
import { type CaptureRoute, refuse } from './route.js';

// Most classes show by their text that they have neither, and a package's then need not be parsed.
const MAY_BE_TABLE =
  /(?<![\w$])([\w$]+)\s*\.\s*(?:set|add)\s*\(\s*_?this\b|\(\s*_?this\s*,\s*([\w$]+)/g;
const MAY_HAVE_PRIVATE_NAME = /(?:[^\w$]|static|[gs]et|async)#[^\s\d]/;

/** The weak collections in which a class keeps its instances' fields. */
export function tablesOf({ cache, snapshot }: CaptureGraph, type: object): object[] {
  const mayBeWeak = ([, before, after]: RegExpMatchArray): boolean => {
    const name = before ?? after!;
    const scopes = snapshot.environmentOf(type)?.scopes ?? [];
    const isVariable = scopes.some(({ variables }) => Object.hasOwn(variables, name));
    return isVariable && isWeak(snapshot.lookUp(type, name)?.value);
  };
  if (![...sourceOf(type).matchAll(MAY_BE_TABLE)].some(mayBeWeak)) return [];
  return (cache.textOf(type).analysis?.variables ?? []).flatMap(({ name, isKeyedByThis }) => {
    const value = isKeyedByThis ? snapshot.lookUp(type, name)?.value : undefined;
    return isWeak(value) ? value : [];
  });
}

/** Whether a class keeps state in `#private` members, or in what a compiler made of them. */
export function keepsPrivates(graph: CaptureGraph, type: object): boolean {
  return hasPrivateNames(graph, type) || tablesOf(graph, type).length > 0;
}

/** Whether instances of a class have `#private` members. */
export function hasPrivateNames({ cache }: CaptureGraph, type: object): boolean {
  return (
    MAY_HAVE_PRIVATE_NAME.test(sourceOf(type)) &&
    cache.textOf(type).analysis?.shape?.hasPrivates === true
  );
}

/** Whether copies of a class's instances need the accessors that only a rebuilt class has. */
export function mustBeRebuilt(graph: CaptureGraph, fn: object): boolean {
  return (
    /^class\b/.test(sourceOf(fn)) &&
    !findInLibrary(fn) &&
    foreignUrlOf(graph, fn) === undefined &&
    keepsPrivates(graph, fn)
  );
}

/** Refuses to name the private members of an object that workers have their own of, without accessors. */
export function checkPrivateUse(
  graph: CaptureGraph,
  value: unknown,
  route: CaptureRoute,
  { members }: Usage,
): void {
  const name = [...members.keys()].find((key) => key.startsWith('#'));
  if (name === undefined || !isObject(value) || name in value) return;
  graph.checks.push(() => {
    if (!graph.nodeOf(value)?.reference) return;
    throw refuse(
      route,
      `it uses \`${route.name}.${name}\`, and that object cannot be copied. Move the code into a method, and call that method in the callback.`,
    );
  });
}

/** Accessors are far quicker than the inspector, but making them pauses the thread for as long as this many reads. */
const MOST_READS_WITHOUT_PAUSE = 100;

/** For each class: an arrow function from one of its fields. It may have no other function to stop in. */
export const fieldArrows = new WeakMap<object, WeakRef<object>>();

/** Lets the codec reach the private fields of one of the application's classes. */
export function openPrivates(graph: CaptureGraph, type: object): void {
  const { reader } = graph.cache;
  const { shape } = graph.cache.textOf(type).analysis!;
  const tables = fieldsInTables(tablesOf(graph, type));
  if (!shape?.hasPrivates) return registerPrivates(type, () => ({ fields: tables }));
  const isRepeatable = classesOf(ownValue(type, 'prototype') as object).every(
    (each) => each.name === 'Object' || constructsQuietly(graph, each),
  );
  const methods = [...shape.privateMethods].flatMap(([name, { isMethod }]) =>
    isMethod ? name : [],
  );
  registerPrivates(type, (): PrivateStore | undefined => {
    const accessors = [...shape.privateFields, ...methods].map(
      (name) => `[(o) => o.${name}, (o, v) => { o.${name} = v; }]`,
    );
    const inside = functionInside(type);
    if (!inside || !reader.evaluateIn) return undefined;
    type Pair = [(instance: object) => unknown, (instance: object, value: unknown) => void];
    let pairs: Pair[] | undefined;
    const pairAt = (at: number): Pair => {
      pairs ??= reader.evaluateIn!(inside, `[${accessors.join()}]`) as Pair[] | undefined;
      if (pairs) return pairs[at]!;
      throw new TransferError(
        `The private members of ${nameOf(type)} cannot be reached. Use plain data.`,
      );
    };
    let reads = 0;
    const isOnlyOne = (instance: object, name: string): boolean =>
      classesOf(prototypeOf(instance)).filter((each) => sourceOf(each).includes(name)).length === 1;
    const fields = shape.privateFields.map((name, at) => ({
      name,
      get(instance: object) {
        const isFew = !pairs && reads++ < MOST_READS_WITHOUT_PAUSE && isOnlyOne(instance, name);
        const seen = isFew ? reader.privateFieldsOf?.(instance) : undefined;
        return seen && name in seen ? seen[name] : pairAt(at)[0](instance);
      },
      set: (instance: object, value: unknown) => pairAt(at)[1](instance, value),
    }));
    return {
      fields: [...fields, ...tables],
      methods: new Map(
        methods.map((name, at) => [name, (instance) => pairAt(fields.length + at)[0](instance)]),
      ),
      createsWhole: true,
      create: (final, _base, values) => construct(type, final, isRepeatable ? values : undefined),
    };
  });
}

/** A function in the class's own text, which can be stopped before it does anything. */
function functionInside(type: object): object | undefined {
  const source = sourceOf(type);
  return [ownValue(type, 'prototype') as object, type]
    .flatMap((holder) => Object.values(Object.getOwnPropertyDescriptors(holder)))
    .flatMap(({ value, get, set }) => [value, get, set] as unknown[])
    .concat(fieldArrows.get(type)?.deref())
    .find(
      (fn): fn is object =>
        typeof fn === 'function' &&
        fn !== type &&
        !/Generator/.test(fn.constructor.name) &&
        source.includes(sourceOf(fn)),
    );
}

/** Whether running the constructor once more, with any arguments, would end and change nothing. */
function constructsQuietly({ cache, snapshot }: CaptureGraph, type: object): boolean {
  const analysis: Analysis | undefined = cache.textOf(type).analysis;
  if (!analysis?.shape?.hasPlainConstructor) return false;
  const isQuiet = analysis.variables.every(({ name, methods, isAssigned }) => {
    if (isCoverageCounter(name)) return true;
    const variable = methods ? undefined : snapshot.lookUp(type, name);
    if (methods || isAssigned) return !!methods;
    return variable
      ? !isObject(variable.value)
      : isPureGlobal(name) || /Error$|^undefined$|^Weak/.test(name);
  });
  return (
    isQuiet &&
    analysis.accesses.every(
      ({ kind, place, isInMethod }) => isInMethod || place.root !== null || kind === 'read',
    )
  );
}

/** Only the constructor can give an object its private fields. They are all overwritten afterwards. */
function construct(type: object, final: object, values: readonly unknown[] | undefined): object {
  const guesses = values
    ? [values.map((value) => value ?? anyArgument()), Array.from({ length: 8 }, anyArgument), []]
    : [];
  let cause;
  for (const args of guesses) {
    try {
      return Reflect.construct(type as () => void, args, final as () => void) as object;
    } catch (error) {
      cause ??= error;
    }
  }
  throw new TransferError(
    `A result is an instance of ${nameOf(final)}, whose private fields only its constructor can make, and that cannot be run again here. Return plain data, and construct the instance afterwards.`,
    cause === undefined ? undefined : { cause },
  );
}
