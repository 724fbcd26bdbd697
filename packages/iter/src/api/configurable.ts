import {
  checker,
  checkFunction,
  checkPositive,
  checkSignal,
  ParamsError,
  withChunkSize,
  withIterationOrder,
  withNumThreads,
  type ChunkSize,
  type IterationOrder,
  type NumThreads,
  type Params,
  type Runner,
} from '@pariter/core';
import { currentPlatform } from '../platform.js';
import { defaultSettings, type Progress, type Report, type Settings } from '../settings.js';
import { checkArgumentCounts } from './arguments.js';
import type { PoolLike } from './types.js';

const checkBoolean = checker<boolean>((value) => typeof value === 'boolean', 'true or false');

/**
 * The settings of a pipeline. Each holds for the whole pipeline, wherever in the chain it stands,
 * and gives a new pipeline; the last of a kind wins.
 */
export abstract class Configurable {
  /** @internal */
  readonly settings: Settings;

  /** @internal */
  constructor(settings = defaultSettings) {
    checkArgumentCounts(new.target.prototype);
    this.settings = settings;
  }

  /**
   * The most threads to use, the caller included. `0` is Auto: only as many as pay off. `1` runs a
   * plain loop over your own functions on the calling thread, where breakpoints work.
   *
   * @example
   * await par(xs).map(f).numThreads(4).collect();
   */
  numThreads(count: number | NumThreads): this {
    return configure(this, { params: withNumThreads(this.settings.params, count) });
  }

  /**
   * How many items a thread takes in one pull. `0` is Auto, which follows the measured cost.
   *
   * @example
   * await par(xs).map(f).chunkSize(256).collect();
   */
  chunkSize(size: number | ChunkSize): this {
    return configure(this, { params: withChunkSize(this.settings.params, size) });
  }

  /**
   * The fewest items in an Auto chunk, but for the last.
   *
   * @example
   * await par(xs).map(f).withMinLen(64).collect();
   */
  withMinLen(length: number): this {
    return configure(this, bounds(checkPositive('withMinLen(n)', length), this.settings.maxLen));
  }

  /**
   * The most items in an Auto chunk. It helps where a few slow items lie together among quick ones.
   *
   * @example
   * await par(xs).map(f).withMaxLen(16).collect();
   */
  withMaxLen(length: number): this {
    return configure(this, bounds(this.settings.minLen, checkPositive('withMaxLen(n)', length)));
  }

  /**
   * Runs the source in blocks of `size` items, one after another and each in parallel.
   *
   * @example
   * await par(xs).byUniformBlocks(10_000).find(isMatch); // never looks past the match's block
   */
  byUniformBlocks(size: number): this {
    return configure(this, { blocks: checkPositive('byUniformBlocks(n)', size) });
  }

  /**
   * As `byUniformBlocks`, with blocks that start at one item for each thread and keep doubling.
   *
   * @example
   * await par(xs).byExponentialBlocks().find(isMatch);
   */
  byExponentialBlocks(): this {
    return configure(this, { blocks: 'exponential' });
  }

  /**
   * `'arbitrary'` takes results as threads finish them: `collect` gives up order, and `first`,
   * `find`, ties and failures give up "earliest".
   *
   * @example
   * await par(xs).filter(isPrime).iterationOrder('arbitrary').collect();
   */
  iterationOrder(order: IterationOrder): this {
    return configure(this, { params: withIterationOrder(this.settings.params, order) });
  }

  /**
   * The settings that decide how the work is shared.
   *
   * @example
   * par(xs).numThreads(1).params().isSequential; // true
   */
  params(): Params {
    return this.settings.params;
  }

  /**
   * Runs no callback on the calling thread, however small the work. This is the default on a page's
   * UI thread. With `numThreads(1)`, one worker does it all.
   *
   * @example
   * await par(uploads).map(parse).offload().collect();
   */
  offload(): this {
    return configure(this, { offload: true });
  }

  /**
   * Numeric callbacks are compiled to WebAssembly SIMD where that pays, with the same results.
   * `false` keeps to the JavaScript loop. `true` compiles whatever can be, however short the run.
   *
   * @example
   * await par(samples).map((x) => x * gain).simd(false).sum();
   */
  simd(isUsed: boolean): this {
    return configure(this, { simd: checkBoolean('simd(isUsed)', isUsed) });
  }

  /**
   * Runs on the calling thread, as a plain loop, whatever would be refused because it cannot cross
   * threads. It is for libraries, which know neither their runtime nor their users' callbacks.
   *
   * @example
   * const seen = [];
   * await par([1, 2]).sequentialFallback().forEach((x) => seen.push(x));
   */
  sequentialFallback(): this {
    return configure(this, { sequentialFallback: true });
  }

  /**
   * Takes workers from `pool` instead of the default pool.
   *
   * @example
   * await par(xs).map(f).withPool(createPool({ threads: 2 })).collect();
   */
  withPool(pool: PoolLike): this {
    return configure(this, runningOn('withPool', pool));
  }

  /**
   * Takes workers from a pool of `runner`, which is made on first use and then kept.
   *
   * @example
   * await par(xs).map(f).withRunner(sequentialRunner).collect();
   */
  withRunner(runner: Runner): this {
    return configure(this, runningOn('withRunner', runner));
  }

  /**
   * Stops the run when `signal` aborts, and rejects with its reason. A worker that is stuck in one
   * item is replaced; the calling thread cannot be, so add `offload()` for items that may not end.
   * `undefined` is no signal.
   *
   * @example
   * await par(xs).map(f).withSignal(AbortSignal.timeout(1000)).collect();
   */
  withSignal(signal: AbortSignal | undefined): this {
    if (signal !== undefined) checkSignal('withSignal(signal)', signal);
    return configure(this, { signal });
  }

  /**
   * Calls `listener` on the calling thread, at most 20 times a second and once more at the end.
   *
   * @example
   * await par(xs).onProgress(({ done, total }) => console.log(done, total)).forEach(f);
   */
  onProgress(listener: (progress: Progress) => void): this {
    checkFunction('onProgress(listener)', listener);
    // It is known by its text, since an import would put it into every application's bundle.
    if (Function.prototype.toString.call(listener).includes('The options of progressBar')) {
      throw new ParamsError('progressBar makes a listener. Call it: onProgress(progressBar()).');
    }
    return configure(this, { onProgress: listener });
  }

  /**
   * Calls `listener` once, before the terminal settles, with each thread's share and the reason.
   *
   * @example
   * await par(xs).map(f).onReport(({ decision }) => console.log(decision)).collect();
   */
  onReport(listener: (report: Report) => void): this {
    return configure(this, { onReport: checkFunction('onReport(listener)', listener) });
  }
}

// Helpers are functions, since users could reach a method, and take it for Array's.

/** A copy of the same class. Subclasses must keep their state in ordinary properties for this. */
function configure<C extends Configurable>(original: C, changes: Partial<Settings>): C {
  const copy = Object.create(Object.getPrototypeOf(original) as object) as C;
  return Object.assign(copy, original, { settings: { ...original.settings, ...changes } });
}

function bounds(minLen: number | undefined, maxLen: number | undefined): Partial<Settings> {
  if ((minLen ?? 1) <= (maxLen ?? Infinity)) return { minLen, maxLen };
  throw new ParamsError(`withMinLen(${minLen}) is more than withMaxLen(${maxLen}).`);
}

function runningOn(method: string, place: unknown): Partial<Settings> {
  if (place === undefined) throw new ParamsError(`${method} needs a value, but got undefined.`);
  return { provider: currentPlatform().providerFor(place) };
}
