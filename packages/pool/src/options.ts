import { checker, isKeyed, isWhole, ParamsError, show } from '@pariter/core';
import type { ResourceLimits, Runner } from '@pariter/core';

/**
 * The options of `createPool` and `configureDefaultPool`.
 *
 * @example
 * const pool = createPool({ name: 'images', threads: 4, maxQueue: 100 });
 */
export interface PoolOptions {
  /** The most workers that it runs, up to 1,024. Default: one per CPU that the process may use. */
  threads?: number | undefined;
  /** Shown in errors and debuggers. */
  name?: string | undefined;
  /** How threads are started. Default: the platform's workers. */
  runner?: Runner | undefined;
  /** A worker that is idle for this long is ended. Default: 30,000. `Infinity` keeps them. */
  idleTimeoutMs?: number | undefined;
  /** How many `spawnAsync` tasks run at once. Default: 64. */
  ioConcurrency?: number | undefined;
  /** How much work may wait for its turn before more gets a `QueueFullError`. Default: no limit. */
  maxQueue?: number | undefined;
  /** Memory limits of each worker, in Node. */
  resourceLimits?: ResourceLimits | undefined;
  /** Keeps each worker on one CPU, on Linux. */
  pinThreads?: boolean | undefined;
  /** Replaces a worker that has reached one of these limits, between two pieces of work. */
  recycleAfter?: RecycleLimits | undefined;
}

/**
 * When a pool replaces a worker, as a guard against code that leaks.
 *
 * @example
 * createPool({ recycleAfter: { tasks: 1000, heapMb: 512 } });
 */
export interface RecycleLimits {
  /** How many tasks a worker runs. Its share of a pipeline's run counts as one. */
  tasks?: number | undefined;
  /** How much heap it may have in use after a task or a run, in megabytes. Browsers cannot tell. */
  heapMb?: number | undefined;
}

/**
 * A pool's options, with the defaults filled in.
 *
 * @example
 * createPool({ threads: 2 }).config.idleTimeoutMs; // 30000
 */
export interface PoolConfig {
  readonly threads: number;
  readonly name: string;
  readonly runner: Runner;
  readonly idleTimeoutMs: number;
  readonly ioConcurrency: number;
  readonly maxQueue: number;
  readonly resourceLimits: Readonly<ResourceLimits> | undefined;
  readonly pinThreads: boolean;
  readonly recycleAfter: Readonly<RecycleLimits> | undefined;
}

type OptionChecks<T> = { [K in keyof T]-?: (subject: string, value: unknown) => T[K] };

/** Checks an object of options one by one. A key that has no check is an error. */
export function checkOptions<T>(subject: string, value: unknown, checks: OptionChecks<T>): T {
  if (!isKeyed(value)) {
    throw new ParamsError(`${subject} must be an object, but got ${show(value)}.`);
  }
  const checked: Partial<T> = {};
  for (const [name, option] of Object.entries(value)) {
    if (!Object.hasOwn(checks, name)) {
      const known = Object.keys(checks).join(', ');
      throw new ParamsError(`${subject} has an unknown key ${show(name)}. It takes: ${known}.`);
    }
    const key = name as keyof T;
    if (option !== undefined) checked[key] = checks[key](`${subject}.${name}`, option);
  }
  return checked as T;
}

const limit = (least: number) =>
  checker<number>(
    (n) => n === Infinity || (Number.isInteger(n) && Number(n) >= least),
    `a whole number, ${least} or more, or Infinity`,
  );

/** Whether `value` has the members of a `Runner`. */
export function isRunner(value: unknown): value is Runner {
  const runner = value as Partial<Runner> | null | undefined;
  return (
    typeof runner?.spawn === 'function' &&
    typeof runner.name === 'string' &&
    typeof runner.sharedMemory === 'boolean' &&
    Number.isInteger(runner.parallelism) &&
    Number(runner.parallelism) >= 0
  );
}

const MOST_THREADS = 1024;

let poolChecks: OptionChecks<PoolOptions> | undefined;

function makePoolChecks(): OptionChecks<PoolOptions> {
  const megabytes = (least: number, most: number) =>
    checker<number>(
      (n) => typeof n === 'number' && n >= least && n <= most,
      `a number of megabytes from ${least} to ${most}`,
    );
  return {
    threads: checker(
      (n) => isWhole(n, 1) && n <= MOST_THREADS,
      `a whole number from 1 to ${MOST_THREADS}`,
    ),
    name: checker((name) => typeof name === 'string' && name !== '', 'a string that is not empty'),
    runner: checker(isRunner, 'a Runner, with name, parallelism, sharedMemory and spawn'),
    idleTimeoutMs: limit(0),
    ioConcurrency: limit(1),
    maxQueue: limit(0),
    resourceLimits: (subject, value) =>
      Object.freeze(
        checkOptions<ResourceLimits>(subject, value, {
          // Outside these bounds, a worker that starts ends the whole process.
          maxYoungGenerationSizeMb: megabytes(1, 2 ** 14),
          maxOldGenerationSizeMb: megabytes(8, 2 ** 20),
          codeRangeSizeMb: megabytes(1, 1024),
          stackSizeMb: megabytes(0.5, 1024),
        }),
      ),
    pinThreads: checker((pin) => typeof pin === 'boolean', 'true or false'),
    recycleAfter: (subject, value) =>
      Object.freeze(
        checkOptions<RecycleLimits>(subject, value, {
          tasks: limit(1),
          heapMb: megabytes(1, 2 ** 20),
        }),
      ),
  };
}

/** Checks the options that `method` got. */
export function checkPoolOptions(method: string, options: unknown): PoolOptions {
  return checkOptions(`${method}: options`, options, (poolChecks ??= makePoolChecks()));
}

/** Fills in the defaults. A runner that starts no threads overrules `threads`. */
export function configure(options: PoolOptions, defaultRunner: Runner, cap = Infinity): PoolConfig {
  const runner = options.runner ?? defaultRunner;
  const { parallelism } = runner;
  return Object.freeze({
    threads: parallelism === 0 ? 0 : Math.min(options.threads ?? parallelism, cap),
    name: options.name ?? 'pariter',
    runner,
    idleTimeoutMs: options.idleTimeoutMs ?? 30_000,
    ioConcurrency: options.ioConcurrency ?? 64,
    maxQueue: options.maxQueue ?? Infinity,
    resourceLimits: options.resourceLimits,
    pinThreads: options.pinThreads ?? false,
    recycleAfter: options.recycleAfter,
  });
}
