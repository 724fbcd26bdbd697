import { checker, checkPositive, isKeyed, isWhole } from './validate.js';

/** How many threads a pipeline may use, the caller included. */
export type NumThreads =
  { readonly kind: 'auto' } | { readonly kind: 'max'; readonly count: number };

/** How many items a thread takes in one pull. */
export type ChunkSize =
  { readonly kind: 'auto' } | { readonly kind: 'exact' | 'min'; readonly size: number };

/** Whether results follow the source's order, or come as threads finish. */
export type IterationOrder = 'ordered' | 'arbitrary';

/** The settings that decide how a pipeline's work is shared. */
export interface Params {
  readonly numThreads: NumThreads;
  readonly chunkSize: ChunkSize;
  readonly iterationOrder: IterationOrder;
  /** True if `numThreads` is 1. */
  readonly isSequential: boolean;
}

/**
 * The values that `numThreads` takes, beside plain numbers.
 *
 * @example
 * par(xs).numThreads(NumThreads.max(4));
 */
export const NumThreads = Object.freeze({
  /** Only as many threads as pay off. The same as `0`. */
  Auto: Object.freeze({ kind: 'auto' }) as NumThreads,
  /** The calling thread alone. The same as `1`. */
  sequential: Object.freeze({ kind: 'max', count: 1 }) as NumThreads,
  /** Never more than `count` threads, the caller included. */
  max: (count: number): NumThreads =>
    Object.freeze({ kind: 'max', count: checkPositive('NumThreads.max(n)', count) }),
});

/**
 * The values that `chunkSize` takes, beside plain numbers.
 *
 * @example
 * par(xs).chunkSize(ChunkSize.min(64));
 */
export const ChunkSize = Object.freeze({
  /** Sizes follow the measured cost of the items. The same as `0`. */
  Auto: Object.freeze({ kind: 'auto' }) as ChunkSize,
  /** Every pull but the last takes exactly `size` items. */
  exact: (size: number): ChunkSize =>
    Object.freeze({ kind: 'exact', size: checkPositive('ChunkSize.exact(n)', size) }),
  /** As `Auto`, but every pull but the last takes at least `size` items. */
  min: (size: number): ChunkSize =>
    Object.freeze({ kind: 'min', size: checkPositive('ChunkSize.min(n)', size) }),
});

/** The params of a pipeline that sets none. */
export const defaultParams: Params = Object.freeze({
  numThreads: NumThreads.Auto,
  chunkSize: ChunkSize.Auto,
  iterationOrder: 'ordered',
  isSequential: false,
});

const isNumberOrAuto = (value: unknown): boolean =>
  isWhole(value, 0) || (isKeyed(value) && value.kind === 'auto');

const checkNumThreads = checker<number | NumThreads>(
  (n) => isNumberOrAuto(n) || (isKeyed(n) && n.kind === 'max' && isWhole(n.count, 1)),
  'a whole number (0 for Auto) or a NumThreads value',
);
const checkChunkSize = checker<number | ChunkSize>(
  (n) =>
    isNumberOrAuto(n) ||
    (isKeyed(n) && (n.kind === 'exact' || n.kind === 'min') && isWhole(n.size, 1)),
  'a whole number (0 for Auto) or a ChunkSize value',
);
const checkOrder = checker<IterationOrder>(
  (order) => order === 'ordered' || order === 'arbitrary',
  "'ordered' or 'arbitrary'",
);

/** `params` with another thread limit. Throws a `ParamsError` for a bad one. */
export function withNumThreads(params: Params, value: number | NumThreads): Params {
  const given = checkNumThreads('numThreads(n)', value);
  const count = typeof given === 'number' ? given : given.kind === 'max' ? given.count : 0;
  const numThreads = count === 0 ? NumThreads.Auto : NumThreads.max(count);
  return Object.freeze({ ...params, numThreads, isSequential: count === 1 });
}

/** `params` with another chunk size. Throws a `ParamsError` for a bad one. */
export function withChunkSize(params: Params, value: number | ChunkSize): Params {
  const given = checkChunkSize('chunkSize(n)', value);
  if (typeof given === 'number')
    return withChunkSize(params, given === 0 ? ChunkSize.Auto : ChunkSize.exact(given));
  const chunkSize = given.kind === 'auto' ? ChunkSize.Auto : ChunkSize[given.kind](given.size);
  return Object.freeze({ ...params, chunkSize });
}

/** `params` with another order. Throws a `ParamsError` for a bad one. */
export function withIterationOrder(params: Params, value: IterationOrder): Params {
  return Object.freeze({ ...params, iterationOrder: checkOrder('iterationOrder(order)', value) });
}
