import type { LoadedProgram, NumberArray, Program } from '@pariter/simd';
import type { Accelerator, Env, Kernel, KernelOutput, LeafData } from '../compile/kernels.js';
import { endOfSumTile, tileSinks, type TileSink } from './sinks.js';

/** What a thread needs to run a phase's blocks with SIMD. It is plain data. */
export interface SimdPlan {
  readonly program: Program;
  /** A key of `tileSinks`. */
  readonly sink: string;
  /** Whether to use it even where JavaScript is faster. */
  readonly isForced: boolean;
}

/** New code is slow until the engine has optimised it, so the first trials come close together. */
const EARLY_TRIALS = 8;
const BLOCKS_BETWEEN = { early: 2, late: 48 };
/** One trial may have been paused, so it changes the estimate by this factor at most. */
const MOST_CHANGE = 1.5;
const [LEAST_SPEED, MOST_SPEED] = [0.5, 8];

/**
 * Runs one thread's blocks with SIMD or with the JavaScript loop, whichever has been faster. Both give
 * the same bits, so any part of a block may take either.
 */
export class SimdKernel implements Accelerator {
  readonly #sink: TileSink;

  constructor(
    private readonly program: LoadedProgram,
    private readonly plan: SimdPlan,
  ) {
    this.#sink = tileSinks[plan.sink]!;
  }

  /** How many times faster than the JavaScript loop alone it has been. */
  get gain(): number {
    return Math.max(this.program.timings.speed, 1);
  }

  run(
    loop: Kernel,
    env: Env,
    data: readonly LeafData[],
    out: KernelOutput,
    start: number,
    end: number,
  ): void {
    const plain = (from: number, to: number): void => loop(env, data, out, from, to);
    const simd = (from: number, to: number): void => this.#runTiles(plain, data[0], out, from, to);
    const { timings, lanes } = this.program;
    if (this.plan.isForced) return simd(start, end);
    if (end - start <= lanes) return plain(start, end);
    if (timings.untilTrial-- > 0) return (timings.speed > 1 ? simd : plain)(start, end);

    // Neighbours cost about the same, however uneven the work is. Each side gets about as much time.
    const share = Math.floor(((end - start) * timings.speed) / (1 + timings.speed));
    const middle = start + Math.max(share - (share % lanes), lanes);
    const [simdMs, plainMs] = [timed(simd, start, middle), timed(plain, middle, end)];
    timings.untilTrial = BLOCKS_BETWEEN[++timings.trials < EARLY_TRIALS ? 'early' : 'late'];
    // A browser's clock may be too coarse to tell.
    if (simdMs === 0 || plainMs === 0) return;
    const change = clamp(plainMs / simdMs / timings.speed, 1 / MOST_CHANGE, MOST_CHANGE);
    timings.speed = clamp(timings.speed * change, LEAST_SPEED, MOST_SPEED);
  }

  #runTiles(
    plain: (from: number, to: number) => void,
    source: LeafData | undefined,
    out: KernelOutput,
    first: number,
    last: number,
  ): void {
    const { program } = this;
    // Over no positions, the loop only makes its accumulator.
    if (out.acc === undefined) plain(first, first);
    for (let start = first, end; start < last; start = end) {
      end = Math.min(last, start + program.tile);
      if (this.plan.sink === 'sum') end = endOfSumTile(start, end);
      const items =
        source && (source.values as NumberArray).subarray(start - source.base, end - source.base);
      const kept = program.run(start, end - start, items);
      if (kept < 0) {
        // The callbacks have no effects, so nothing shows that they run again.
        plain(start, end);
      } else {
        this.#sink(out.acc as never, { program, items, start, end, kept });
        out.simdItems += end - start;
      }
    }
  }
}

/** The milliseconds that each position took. */
function timed(run: (from: number, to: number) => void, from: number, to: number): number {
  const began = performance.now();
  run(from, to);
  return (performance.now() - began) / (to - from);
}

const clamp = (value: number, least: number, most: number): number =>
  Math.min(Math.max(value, least), most);
