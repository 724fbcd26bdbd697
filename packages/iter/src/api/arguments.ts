// Calls that mean something in Array or lodash, and here would give a wrong answer silently.
import { ParamsError } from '@pariter/core';

const surplus: Readonly<Record<string, string>> = {
  scan: 'no initial value. Start with it: par([initial]).chain(items).scan(op).',
  count: 'no argument. Use filter(test).count().',
  sum: 'no argument. Use map(f).sum().',
  product: 'no argument. Use map(f).product().',
  min: 'no argument. Use minByKey(keyOf) or minBy(compare).',
  max: 'no argument. Use maxByKey(keyOf) or maxBy(compare).',
  first: 'no argument. Use find(test), or take(n).collect().',
  last: 'no argument. Use findLast(test), or rev().take(n).collect().',
  flatten: 'no depth. Call it once for each level.',
  chain: 'one sequence. Call it once for each.',
  zip: 'one sequence. Call it once for each, and map the pairs.',
  zipEq: 'one sequence. Call it once for each, and map the pairs.',
  par: 'one source. Use par(a).chain(b) or par(a).zip(b).',
  offload: 'no argument. To keep work on the calling thread, leave it out.',
  sequentialFallback: 'no argument. To have refusals, leave it out.',
};

/** Refuses the arguments after the first `count`, which `method` would otherwise ignore. */
export function refuseSurplus(method: string, args: readonly unknown[], count: number): void {
  if (args.length <= count) return;
  const advice = surplus[method];
  if (advice === undefined && args.slice(count).every((arg) => arg === undefined)) return;
  const takes = ['no argument', 'one argument'][count] ?? `${count} arguments`;
  throw new ParamsError(`${method} takes ${advice ?? `${takes}, but got ${args.length}.`}`);
}

/** As {@link refuseSurplus}, for a function of one source, which may be the callback of an array's `map`. */
export function refuseFurtherSources(method: string, rest: readonly unknown[]): void {
  const isMapped = typeof rest[0] === 'number' && (method === 'par' || Array.isArray(rest[1]));
  if (!isMapped && rest.some((arg) => arg !== undefined)) refuseSurplus(method, [0, ...rest], 1);
}

const checked = new WeakSet<object>();

/**
 * Makes each method of a class refuse more arguments than it declares. Constructors call this, since
 * a call beside the class would keep a bundler from dropping it.
 */
export function checkArgumentCounts(prototype: object): void {
  if (checked.has(prototype) || Object.getPrototypeOf(prototype) === null) return;
  checked.add(prototype);
  const methods = prototype as Record<string, (...args: unknown[]) => unknown>;
  for (const name of Object.getOwnPropertyNames(methods)) {
    if (name === 'constructor') continue;
    const method = methods[name]!;
    const { length } = method;
    methods[name] = function (...args) {
      if (args.length > length) refuseSurplus(name, args, length);
      return method.apply(this, args);
    };
  }
  checkArgumentCounts(Object.getPrototypeOf(prototype) as object);
}

/** Refuses a key function in the place of a comparator. */
export function refuseKeyFunction(method: 'minBy' | 'maxBy' | 'sortBy'): never {
  throw new ParamsError(
    `${method} takes a comparator (a, b), but got a function of one item. Use ${method}Key.`,
  );
}
