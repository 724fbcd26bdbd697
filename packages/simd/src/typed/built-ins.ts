import { constant, type Node } from './graph.js';
import type { Operators } from './operators.js';

/** A built-in function on arguments that are numbers already. */
export type BuiltIn = (operators: Operators, ...args: Node[]) => Node;

const isNaNOf: BuiltIn = ({ graph }, x) => graph.not(graph.compare('eq', x, x));

const ofMath: Record<string, BuiltIn> = {
  abs: ({ graph }, x) => graph.apply('abs', x),
  sqrt: ({ graph }, x) => graph.apply('sqrt', x),
  fround: ({ graph }, x) => graph.apply('fround', x),
  imul: ({ graph }, a, b) => graph.apply('imul', a, b),
  floor: (operators, x) => operators.toWhole('floor', x),
  ceil: (operators, x) => operators.toWhole('ceil', x),
  trunc: (operators, x) => operators.toWhole('trunc', x),
  round: (operators, x) => operators.round(x),
  sign: (operators, x) => operators.sign(x),
  clz32: (operators, x) => operators.clz32(x),
  pow: (operators, a, b) => operators.power(a, b),
  min: (operators, first = constant(Infinity), ...rest) =>
    rest.reduce((a, b) => operators.extreme('min', a, b), first),
  max: (operators, first = constant(-Infinity), ...rest) =>
    rest.reduce((a, b) => operators.extreme('max', a, b), first),
};

const ofGlobal: Record<string, BuiltIn> = {
  Number: (_operators, x) => x,
  Boolean: (operators, x) => operators.toBoolean(x),
  isNaN: isNaNOf,
  isFinite: (operators, x) => operators.isFinite(x),
};

/** These convert nothing, so they are false for a boolean. */
const ofNumber: Record<string, BuiltIn> = {
  isNaN: isNaNOf,
  isFinite: (operators, x) => operators.isFinite(x),
  isInteger: (operators, x) => {
    const { graph } = operators;
    return graph.both(operators.isFinite(x), graph.compare('eq', operators.toWhole('trunc', x), x));
  },
};

/** What a function is, if it is one of the built-ins that can be compiled, and not a replacement for one. */
export function builtInOf(
  fn: unknown,
): { name: string; build: BuiltIn; converts: boolean } | undefined {
  if (typeof fn !== 'function' || !Function.prototype.toString.call(fn).includes('[native code]'))
    return undefined;
  const owners = [
    ['Math.', Math, ofMath],
    ['', globalThis, ofGlobal],
    ['Number.', Number, ofNumber],
  ] as const;
  for (const [prefix, owner, table] of owners) {
    if (!Object.hasOwn(table, fn.name) || Reflect.get(owner, fn.name) !== fn) continue;
    return { name: prefix + fn.name, build: table[fn.name]!, converts: owner !== Number };
  }
  return undefined;
}
