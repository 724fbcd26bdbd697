import type { Step } from '../analysis/types.js';
import { isObject, isRecord, ownValue, prototypeOf, tagOf } from '../reflect.js';
import { readPrivate } from '../values/objects/privates.js';
import { ELEMENTS, type AccessRecord, type AccessLog } from './access-log.js';

/** What a place in a function turns out to be, given the values that it captures. */
export interface Target {
  /** Undefined if unknown. Past a step to some element, it is that of one sample. */
  readonly value: unknown;
  /** The object that has the value as a property or element. */
  readonly holder?: unknown;
  /** The entries on the way here. They stop at the first step to some element. */
  readonly chain: readonly AccessRecord[];
  /** Writes to an item have no entries, and those to a global are the thread's own business. */
  readonly origin: 'capture' | 'item' | 'global';
  /** The variable that it starts from. */
  readonly name: string;
  /** For what is captured: that variable's value. */
  readonly start?: unknown;
  /** For an item: how many steps into it this is. */
  readonly depth?: number;
  /** Whether the way here leads through what a function returned. */
  readonly isReturned?: boolean;
}

/** The target for an object that no variable leads to. */
export function rootedAt(log: AccessLog, value: object, name: string): Target {
  return { value, chain: [log.root(value)], origin: 'capture', name, start: value };
}

export function noteUse(
  log: AccessLog,
  { chain, value, origin }: Target,
  how: 'read' | 'test',
): void {
  if (origin !== 'capture') return;
  for (const record of chain.slice(0, -1)) record.isEntered = true;
  chain.at(-1)![how === 'read' ? 'isRead' : 'isTested'] = true;
  if (how === 'read' && isObject(value)) log.record(value, ELEMENTS).isRead = true;
}

/** Takes one step. Gives undefined where only running the user's code would tell what comes next. */
export function stepInto(
  log: AccessLog,
  target: Target,
  step: Step,
  isWrite: boolean,
): Target | undefined {
  const { value: holder, chain } = target;
  const isPastElements = chain.at(-1)?.key === ELEMENTS;
  const key = typeof step === 'string' && !isLength(holder, step) ? step : ELEMENTS;
  let value: unknown;
  if (isObject(holder)) {
    if (typeof step !== 'string') {
      if (step.via === 'call') return undefined;
      if (step.via === 'get' && !/Map$/.test(tagOf(holder))) return undefined;
      if (step.via === 'find' && !Array.isArray(holder)) return undefined;
      value = sampleOf(holder, isWrite);
    } else if (step.startsWith('#')) {
      value = privateOf(holder, step)?.value;
    } else if (key !== ELEMENTS) {
      const descriptor = findProperty(holder, step);
      if (descriptor && !('value' in descriptor) && !isExport(holder)) return undefined;
      value = descriptor?.get ? holder[step as keyof object] : descriptor?.value;
    }
  }
  if (target.origin === 'item') return { ...target, value, holder, depth: target.depth! + 1 };
  if (isPastElements || target.origin !== 'capture') return { ...target, value, holder };
  // A variable that is still empty stands in for the object that it will hold.
  const record = log.record(isObject(holder) ? holder : chain.at(-1)!, key);
  return { ...target, value, holder, chain: [...chain, record] };
}

export function isLength(holder: unknown, step: Step | undefined): boolean {
  if (step === 'length') return Array.isArray(holder) || ArrayBuffer.isView(holder);
  return step === 'size' && /^(Map|Set)$/.test(tagOf(holder));
}

export function findProperty(
  object: object,
  key: string,
): (PropertyDescriptor & { owner: object }) | undefined {
  for (let owner: object | null = object; owner !== null; owner = prototypeOf(owner)) {
    const descriptor = Object.getOwnPropertyDescriptor(owner, key);
    if (descriptor) return { ...descriptor, owner };
  }
  return undefined;
}

/** The class whose text has the method `key` of `holder`. */
export function classOf(holder: unknown, key: string): object | undefined {
  if (key.startsWith('#')) return isObject(holder) ? privateOf(holder, key)?.owner : undefined;
  const owner = isObject(holder) ? findProperty(holder, key)?.owner : undefined;
  const type = typeof owner === 'function' ? owner : owner && ownValue(owner, 'constructor');
  return typeof type === 'function' ? type : undefined;
}

/** The functions that a call such as `handlers[name]()` may mean. */
export function functionsIn(holder: unknown): unknown[] {
  if (!isObject(holder)) return [];
  const isMap = tagOf(holder) === 'Map';
  if (!isMap && !Array.isArray(holder) && !isRecord(holder)) return [];
  if (typeof sampleOf(holder, true) !== 'function') return [];
  return isMap
    ? [...(holder as Map<unknown, unknown>).values()]
    : Object.keys(holder).map((key) => ownValue(holder, key));
}

function privateOf(holder: object, name: string): ReturnType<typeof readPrivate> {
  try {
    return readPrivate(holder, name);
  } catch {
    // The holder is a guess, and may be of another class.
    return undefined;
  }
}

function isExport(holder: object): boolean {
  return '__esModule' in holder || tagOf(holder) === 'Module';
}

export function sampleOf(holder: object, isThorough: boolean): unknown {
  if (Array.isArray(holder)) return holder[0];
  if (/^(Map|Set)$/.test(tagOf(holder))) return (holder as Set<unknown>).values().next().value;
  // Listing the keys of a dictionary takes as long as it is large.
  if (!isThorough || ArrayBuffer.isView(holder)) return undefined;
  for (const key in holder) return Object.getOwnPropertyDescriptor(holder, key)?.value;
  return undefined;
}
