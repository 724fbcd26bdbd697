import type { Span } from '../../flow/flow.js';

/** Every run has a part for every bucket, so neither number may grow with the array. */
const MOST_RUNS = 256;
const MOST_BUCKETS = 1024;
/** Each part has a fixed cost, so runs are fewer than buckets. */
const BUCKETS_PER_RUN = 2;
/** With this many samples for each bucket, few buckets are twice as large as the mean. */
const SAMPLES_PER_BUCKET = 8;

/**
 * The layout of a sample sort. Splitters from a sorted sample divide the values into buckets; each
 * run of the array is distributed into those buckets, and then each bucket is sorted by itself.
 */
export class BucketLayout {
  /** A power of 2. With 1, the array is sorted in one piece. */
  readonly buckets: number;
  readonly #length: number;

  constructor(length: number, stepSize: number) {
    this.#length = length;
    const wanted = 2 ** Math.ceil(Math.log2(Math.max(length / stepSize, 1)));
    this.buckets = Math.min(wanted, MOST_BUCKETS);
  }

  /** The start and end of each run. */
  runs(): Span[] {
    const count = Math.min(this.buckets / BUCKETS_PER_RUN, MOST_RUNS);
    const bound = (run: number) => Math.floor((run * this.#length) / count);
    return Array.from({ length: count }, (_, run) => [bound(run), bound(run + 1)]);
  }

  /** The indices to sample, ascending. They are uneven, or a periodic array would mislead them. */
  sample(): number[] {
    const count = Math.min(this.buckets * SAMPLES_PER_BUCKET, this.#length);
    const stride = this.#length / count;
    return Array.from({ length: count }, (_, i) => {
      const jitter = (Math.imul(i * i, 0x9e3779b1) >>> 0) / 2 ** 32;
      return Math.floor(i * stride) + Math.floor(jitter * Math.floor(stride));
    });
  }

  /** The splitters among a sorted sample. */
  splitters<T>(sorted: ArrayLike<T>): T[] {
    return Array.from(
      { length: this.buckets - 1 },
      (_, i) => sorted[Math.floor(((i + 1) * sorted.length) / this.buckets)]!,
    );
  }

  /** The splitters of some numbers. None is NaN. */
  numberSplitters(values: ArrayLike<number | bigint>): Float64Array {
    const sample = Float64Array.from(this.sample(), (index) => {
      const value = Number(values[index]);
      return Number.isNaN(value) ? Infinity : value;
    });
    return Float64Array.from(this.splitters(sample.sort()));
  }
}

/** The buckets into which `runs` put any item, and how many each got. */
export function filledBuckets(
  runs: readonly { readonly starts: Uint32Array }[],
): { bucket: number; size: number }[] {
  const buckets = Array.from(runs[0]!.starts.subarray(1), (_, bucket) => ({
    bucket,
    size: runs.reduce((sum, { starts }) => sum + starts[bucket + 1]! - starts[bucket]!, 0),
  }));
  return buckets.filter(({ size }) => size > 0);
}
