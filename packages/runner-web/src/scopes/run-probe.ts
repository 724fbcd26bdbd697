import { PROBE, type AnyFunction } from '@pariter/transfer';

/** What a probe reports: functions of the form `() => [a, b]`, some after the number of a scope. */
export type ProbeReport = readonly (number | (() => unknown[]))[];

/** Thrown through the probed function, so that none of its body runs. */
const STOP = Symbol('pariter is reading this closure');

/**
 * Passed as every argument. It is never undefined, so no default value is computed, and it has
 * every property and any number of items, so no destructuring fails.
 */
const anyArgument: object = new Proxy(
  {},
  { get: (_, key) => (key === Symbol.iterator ? () => ARGUMENTS.values() : anyArgument) },
);
const ARGUMENTS = Array<object>(64).fill(anyArgument);

/** Runs the probe of `fn`, and no other part of it. Gives undefined if it has none. */
export function runProbe(fn: AnyFunction): ProbeReport | undefined {
  const text = Function.prototype.toString.call(fn);
  if (!text.includes(`typeof ${PROBE}`)) return undefined;
  // A method may be called `class`, but it has no prototype.
  const isClass = text.startsWith('class') && Object.hasOwn(fn, 'prototype');
  const probed: unknown = isClass ? Object.getOwnPropertyDescriptor(fn, PROBE)?.value : fn;
  if (typeof probed !== 'function') return undefined;

  let report: ProbeReport | undefined;
  Reflect.set(globalThis, PROBE, (...found: ProbeReport) => {
    report ??= found;
    throw STOP;
  });
  try {
    const outcome = Reflect.apply(probed, anyArgument, ARGUMENTS);
    // A generator starts on its first `next`, and async code turns what is thrown into a rejection.
    const started = report ? outcome : outcome.next();
    started.catch(() => {});
  } catch (thrown) {
    if (thrown !== STOP) throw thrown;
  } finally {
    Reflect.set(globalThis, PROBE, 0);
  }
  return report;
}
