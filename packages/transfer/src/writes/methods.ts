import type { Modules } from '../platform.js';
import { isNative, isObject, nameOf, ownValue, sourceOf, tagOf } from '../reflect.js';

/** `reset` wipes out what was there, and `take` hands it out. */
export type Effect = 'write' | 'reset' | 'take' | 'test' | 'read';

const PURE_GLOBALS =
  /^(Math|Number|String|Boolean|BigInt|Object|JSON|Map|Set|Date|\w*Array|parse(Int|Float)|is(NaN|Finite))$/;
const COLLECTIONS = /^(Array|(Weak)?(Map|Set)|\w+Array|DataView|Date|URLSearchParams|Headers)$/;

/** Methods of the language's own types that change neither their object nor their arguments. */
export const READING_METHODS = new RegExp(
  '^(at|charAt|charCodeAt|codePointAt|concat|endsWith|entries|every|filter|find(Last)?(Index)?|flat|' +
    'flatMap|forEach|from|fromCharCode|fromCodePoint|fromEntries|get|get(UTC)?(Date|Day|FullYear|' +
    'Hours|Milliseconds|Minutes|Month|Seconds)|getTime|get(Big)?(Int|Uint|Float)\\d+|has|hasOwn|' +
    'hasOwnProperty|includes|indexOf|is|isArray|isFinite|isInteger|isNaN|isSafeInteger|join|keys|' +
    'lastIndexOf|localeCompare|map|match|matchAll|normalize|now|of|padEnd|padStart|parse|parseFloat|' +
    'parseInt|reduce|reduceRight|repeat|replace|replaceAll|search|slice|some|split|startsWith|' +
    'stringify|subarray|substr|substring|toFixed|toISOString|toJSON|to(Locale)?(Lower|Upper)Case|' +
    'toLocaleString|toPrecision|toReversed|toSorted|toSpliced|toString|trim|trimEnd|trimStart|' +
    'valueOf|values|with|create|as(Int|Uint)N|then|catch|finally|all|resolve|reject)$',
);
/** Those that change their object, and no more. */
export const CHANGING_METHODS =
  /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|set|add|delete|clear|test|exec)$/;
export const WRITES_FIRST_ARGUMENT =
  /^(Object|Reflect)\.(assign|set|freeze|seal|preventExtensions|setPrototypeOf|(define|delete)Propert.+)$/;

/** What a function that is not read is known to leave as it is. `callee` is undefined if it is unknown. */
export function onlyReads(
  callee: unknown,
  method: string | undefined,
  { modules }: { readonly modules: Modules | undefined },
): { keepsReceiver: boolean; keepsArguments: boolean } {
  // A method of a value that cannot be told is taken to be the language's own, if there is one.
  const isOfPlatform =
    typeof callee === 'function'
      ? isNative(sourceOf(callee)) || modules?.known(callee)?.from === 'builtin'
      : method !== undefined && (READING_METHODS.test(method) || CHANGING_METHODS.test(method));
  const isReading = method !== undefined && /^(test|exec)$/.test(method);
  const passesOn = /^(call|apply|bind)$/.test(method ?? '');
  return {
    keepsReceiver: isOfPlatform && (isReading || READING_METHODS.test(method ?? '')),
    keepsArguments:
      isOfPlatform &&
      !passesOn &&
      !((method === undefined || isOfObject(callee)) && mayWriteByItself(callee)) &&
      !/^(copy|read|random|encodeInto)/i.test(method ?? ''),
  };
}

const isOfObject = (fn: unknown): boolean =>
  typeof fn === 'function' && [Object, Reflect].some((each) => ownValue(each, nameOf(fn)) === fn);

/** Whether a function of the language may change an argument or its receiver, however it is called. */
export const mayWriteByItself = (fn: unknown): boolean =>
  typeof fn === 'function' &&
  (WRITES_FIRST_ARGUMENT.test(`Object.${nameOf(fn)}`) || CHANGING_METHODS.test(nameOf(fn)));

export function isCollection(value: unknown): boolean {
  return COLLECTIONS.test(tagOf(value));
}

/** Whether a call of `method` seems to send an event, which only one thread's listeners would get. */
export const isEvent = (holder: unknown, method: unknown): boolean =>
  (method === 'emit' || method === 'dispatchEvent') &&
  isObject(holder) &&
  ('on' in holder || 'addEventListener' in holder);

/** What a method of a built-in type does to its object. `holder` is undefined if it is unknown. */
export function effectOf(holder: unknown, method: string): Effect {
  if (holder === undefined) return /^(push|unshift|splice)$/.test(method) ? 'write' : 'read';
  if (!isObject(holder)) return 'read';
  if (isEvent(holder, method)) return 'write';
  if (!isCollection(holder)) return 'read';
  if (/^(clear|fill|delete)$/.test(method)) return 'reset';
  if (/^(pop|shift|splice)$/.test(method)) return 'take';
  if (/^(has|includes)$/.test(method)) return 'test';
  return /^(push|unshift|add|append|sort|reverse|copyWithin|swap\d+|set.*|write.*)$/.test(method)
    ? 'write'
    : 'read';
}

/** Whether this member of a global, as in `Object.assign`, changes its first argument. */
export function writesFirstArgument(holder: unknown, method: string): boolean {
  if (tagOf(holder) === 'Atomics') return !/^(load|isLockFree|wait.*|notify|pause)$/.test(method);
  return (
    (holder === Object || holder === Reflect) &&
    /^(assign|set|(define|delete)Propert.+)$/.test(method)
  );
}

/** Whether a call of `method` starts where the call before it stopped. */
export function resumesSearch(holder: unknown, method: string): boolean {
  if (method !== 'test' && method !== 'exec') return false;
  return tagOf(holder) === 'RegExp' && /[gy]/.test((holder as RegExp).flags);
}

/** Whether calling a member of this global leaves no trace outside the thread. */
export function isPureGlobal(name: unknown): boolean {
  return typeof name === 'string' && PURE_GLOBALS.test(name);
}
