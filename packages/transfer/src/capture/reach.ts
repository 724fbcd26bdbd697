// What callbacks may reach, going by the words in their text. It needs no parser, and may see too much.
import { findInLibrary } from '../references/library.js';
import { isBinding } from '../export-bindings.js';
import {
  classesOf,
  isCoverageCounter,
  isNative,
  isObject,
  prototypeOf,
  readVariable,
  sourceOf,
} from '../reflect.js';
import { standIns } from '../stand-ins.js';
import { findProperty } from '../writes/targets.js';
import type { CaptureCache } from './cache.js';
import type { Snapshot } from './snapshot.js';

/** A name, and the members that are written after it. */
const MENTION = /(?<![\w$]|[^.]\.)[A-Za-z_$][\w$]*(?:\??\.[A-Za-z_$][\w$]*)*/g;

export interface ReachLimits {
  /** Whether a function's text is looked into. */
  follows(fn: object): boolean;
  readonly mostFunctions: number;
  readonly mostChars: number;
}

export interface Reach {
  /** The functions that were looked into, each with the variables that it mentions. */
  readonly variables: ReadonlyMap<object, ReadonlySet<string>>;
  /** False if a limit ended the walk. */
  readonly isWhole: boolean;
}

/** Walks from `roots` through the functions that they mention, nearest first, and notes what it reads. */
export function findReach(
  cache: CaptureCache,
  snapshot: Snapshot,
  roots: readonly object[],
  { follows, mostFunctions, mostChars }: ReachLimits,
): Reach {
  const variables = new Map<object, Set<string>>();
  const found = new Set(roots);
  const add = (value: unknown): void => {
    if (typeof value === 'function') found.add(value);
    else if (isObject(value) && !cache.reader.isProxy?.(value))
      for (const type of classesOf(prototypeOf(value)))
        if (!isNative(sourceOf(type))) found.add(type);
  };
  let chars = 0;
  for (const fn of found) {
    if (findInLibrary(fn) || standIns.has(fn)) continue;
    const source = sourceOf(fn);
    if (isNative(source)) {
      const { target, receiver } = snapshot.environmentOf(fn)?.bound ?? {};
      [target, receiver].forEach(add);
      continue;
    }
    if (!roots.includes(fn)) {
      if (!follows(fn)) continue;
      chars += source.length;
      if (chars > mostChars || variables.size >= roots.length + mostFunctions)
        return { variables, isWhole: false };
    }
    const names = new Set<string>();
    variables.set(fn, names);
    const scopes = snapshot.environmentOf(fn)?.scopes ?? [];
    for (const mention of new Set(source.match(MENTION))) {
      const [name = '', ...keys] = mention.split(/\??\./);
      const scope = scopes.find((each) => Object.hasOwn(each.variables, name));
      if (!scope || isCoverageCounter(name)) continue;
      names.add(name);
      let { value } = readVariable(scope.variables, name);
      add(value);
      for (const key of keys) add((value = memberOf(cache, snapshot, value, key)));
    }
  }
  return { variables, isWhole: true };
}

/** Reads a member without running the program's code. For a getter, it gives the getter. */
function memberOf(cache: CaptureCache, snapshot: Snapshot, holder: unknown, key: string): unknown {
  if (!isObject(holder) || cache.reader.isProxy?.(holder)) return undefined;
  try {
    const { value, get, owner } = findProperty(holder, key) ?? {};
    if (get && !isBinding(get) && cache.modules?.peek?.(holder, key) === undefined) return get;
    return owner === holder ? snapshot.memberOf(holder, key) : value;
  } catch {
    // An export that is not initialised yet.
    return undefined;
  }
}
