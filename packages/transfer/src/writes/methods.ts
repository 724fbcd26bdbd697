import { isObject, tagOf } from '../reflect.js';

/** `reset` wipes out what was there, and `take` hands it out. */
export type Effect = 'write' | 'reset' | 'take' | 'test' | 'read';

const PURE_GLOBALS =
  /^(Math|Number|String|Boolean|BigInt|Object|JSON|Map|Set|Date|\w*Array|parse(Int|Float)|is(NaN|Finite))$/;
const COLLECTIONS = /^(Array|(Weak)?(Map|Set)|\w+Array|DataView|Date|URLSearchParams|Headers)$/;

export function isCollection(value: unknown): boolean {
  return COLLECTIONS.test(tagOf(value));
}

/** What a method of a built-in type does to its object. `holder` is undefined if it is unknown. */
export function effectOf(holder: unknown, method: string): Effect {
  if (holder === undefined) return /^(push|unshift|splice)$/.test(method) ? 'write' : 'read';
  if (!isObject(holder)) return 'read';
  if (/^(emit|dispatchEvent)$/.test(method)) {
    return 'on' in holder || 'addEventListener' in holder ? 'write' : 'read';
  }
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
