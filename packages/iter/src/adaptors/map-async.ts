import { isWhole, optionsChecker } from '@pariter/core';
import { settled, stage } from '../flow/build.js';
import type { BoundCallback } from '../flow/callback.js';
import { Trait, type Flow, type Op } from '../flow/flow.js';

/** Options of `mapAsync` and `forEachAsync`. */
export interface AsyncOptions {
  /** The most calls that may be pending at once on each thread. Default 16. */
  concurrency?: number | undefined;
}

const DEFAULT_CONCURRENCY = 16;

const checkOptions = optionsChecker<AsyncOptions>(
  { concurrency: (n) => isWhole(n, 1) || n === Infinity },
  'an object whose only option is concurrency, a whole number from 1',
);

/** Checks the options that `method` got, and gives their concurrency. */
export function concurrencyOf(method: string, options: AsyncOptions = {}): number {
  return checkOptions(`The options of ${method}`, options).concurrency ?? DEFAULT_CONCURRENCY;
}

const op: Op = { tag: 'mapAsync', emit: (code, position, next) => code.awaitEach(position, next) };

export const mapAsync = (input: Flow, f: BoundCallback, concurrency: number): Flow =>
  stage(op, settled(input), {
    callbacks: [f],
    args: [concurrency],
    traits: Trait.Async | Trait.Observed | Trait.Transforms | Trait.Costly,
  });
