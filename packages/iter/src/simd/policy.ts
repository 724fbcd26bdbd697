import type { Compiler, NumericPipeline, Program } from '@pariter/simd';
import type { Accelerator } from '../compile/kernels.js';
import type { Shape } from '../compile/shape.js';
import type { Simd } from '../platform.js';
import type { PhaseContext } from '../run/context.js';
import { coldnessAfter } from '../run/policy/worker-count.js';
import { describe } from './describe.js';
import type { SimdKernel, SimdPlan } from './kernel.js';

/** What the runs of one shape have shown. */
interface History {
  /** Their time in JavaScript, and the latest cost of a position there. */
  spentMs: number;
  workMs: number;
  compiler?: Compiler;
  /** Why the last attempt failed, if it did. */
  obstacle?: string | undefined;
}

/** Loading the compiler and warming its code up take several milliseconds, which this much work repays. */
const WORTH_COMPILING_MS = 30;
/** Using compiled code needs the callbacks' variables to be read. */
const WORTH_USING_MS = 2;
/** Each thread copies captured arrays into WebAssembly's memory, which never shrinks. */
const MOST_TABLE_BYTES = 2 ** 26;
/** Such a copy should cost a small part of the work: this many bytes for each millisecond of it. */
const TABLE_BYTES_PER_MS = 2 ** 18;

/** How many times faster than JavaScript a run is taken to have been, if the caller has not timed both. */
const MOST_GAIN = 8;

const histories = new WeakMap<Shape, History>();

/** Decides whether a phase is compiled to SIMD, and has that done. */
export class SimdPolicy {
  plan: SimdPlan | undefined;
  /** Whether the phase must wait for the compiler, since the user insists on it. */
  isHeld = false;
  #isDecided = false;
  #obstacle: string | undefined;
  #simd: Simd | undefined;
  #accelerator: SimdKernel | null | undefined;

  constructor(private readonly phase: PhaseContext) {}

  /** The calling thread's way to run the plan. */
  get accelerator(): Accelerator | undefined {
    if (!this.plan || this.#accelerator !== undefined) return this.#accelerator ?? undefined;
    const loaded = this.#simd!.loadProgram(this.plan.program);
    const { SimdKernel } = this.phase.run.platform.dispatching();
    return (this.#accelerator = loaded ? new SimdKernel(loaded, this.plan) : null) ?? undefined;
  }

  /** Looks at the timings, after `busyMs` of work by all threads. */
  review(busyMs: number): void {
    if (this.#isDecided) return;
    const { run, segment, sizer, tracker } = this.phase;
    const history = histories.get(segment.shape);
    const workMs = Math.max(history?.workMs ?? 0, (sizer.msPerItem ?? 0) / coldnessAfter(busyMs));
    const aheadMs = run.settings.simd ? Infinity : workMs * (tracker.remaining ?? 0);
    const repays = history?.compiler || (history?.spentMs ?? 0) + aheadMs >= WORTH_COMPILING_MS;
    if (!repays || aheadMs < WORTH_USING_MS) return;

    const pipeline = describe(segment);
    const isAnalysing =
      typeof pipeline !== 'string' &&
      !run.preparation.offer({ aheadMs: aheadMs + (history?.spentMs ?? 0), workedMs: Infinity });
    if (isAnalysing && !run.preparation.isOver) return;
    this.#isDecided = true;
    if (typeof pipeline === 'string') this.#obstacle = pipeline;
    else if (history?.obstacle && !run.isCheckDue && !run.settings.simd)
      this.#obstacle = history.obstacle;
    else this.#load(pipeline, aheadMs);
  }

  /** Leaves what was learned to later runs of the same shape. */
  remember(busyMs: number): void {
    const { segment, sizer } = this.phase;
    const { workMs } = segment.shape;
    if (workMs && !this.plan) {
      const history = this.#history();
      return void Object.assign(history, { workMs, spentMs: history.spentMs + busyMs });
    }
    // One run that was cold or paused must not make all later ones look long.
    const [history, { items, ms }] = [histories.get(segment.shape), sizer.timed];
    const gain = this.plan ? (this.#accelerator?.gain ?? MOST_GAIN) : 1;
    if (history && items > 0) history.workMs = Math.min(history.workMs, (gain * ms) / items);
  }

  /** Why `items` items ran with SIMD, in words. */
  explain(items: number): string {
    if (items > 0) return 'The callbacks ran as WebAssembly SIMD.';
    if (this.plan) {
      return 'The JavaScript loop ran, though the callbacks were compiled: it was faster, the items had cases that only it can compute, or WebAssembly SIMD is not available.';
    }
    const obstacle = this.#obstacle ?? describe(this.phase.segment);
    if (typeof obstacle === 'string') return `The JavaScript loop ran, because of ${obstacle}.`;
    return 'The JavaScript loop ran, since the run was too short to repay compiling it.';
  }

  #history(): History {
    const { shape } = this.phase.segment;
    if (!histories.has(shape)) histories.set(shape, { spentMs: 0, workMs: 0 });
    return histories.get(shape)!;
  }

  #load(pipeline: NumericPipeline, aheadMs: number): void {
    const { run, tracker } = this.phase;
    const simd = typeof WebAssembly === 'object' ? run.platform.simd?.() : undefined;
    if (!simd) return void (this.#obstacle = 'a platform without WebAssembly');
    if (!('then' in simd)) return this.#compile(simd, pipeline, aheadMs);
    this.isHeld = run.settings.simd === true;
    simd
      .then(
        (loaded) => tracker.isClosed || this.#compile(loaded, pipeline, aheadMs),
        () => (this.#obstacle = 'a compiler that could not be loaded'),
      )
      .then(() => ((this.isHeld = false), run.wake()), run.fail);
  }

  #compile(simd: Simd, pipeline: NumericPipeline, aheadMs: number): void {
    const { run, segment, sizer } = this.phase;
    const history = this.#history();
    history.workMs ||= sizer.msPerItem ?? 0;
    const reader = run.preparation.isReady ? run.callbacks.capture().reader?.() : undefined;
    if (!reader) return void (this.#obstacle = 'callbacks that cannot leave the calling thread');
    const program = (history.compiler ??= new simd.Compiler()).compile(pipeline, reader);
    if ('construct' in program) return void (this.#obstacle = history.obstacle = program.construct);
    history.obstacle = undefined;
    this.#obstacle = this.#obstacleInTables(program, aheadMs);
    if (this.#obstacle) return;
    this.#simd = simd;
    this.plan = {
      program,
      sink: segment.sink.tag.split(' ')[0]!,
      isForced: run.settings.simd === true,
    };
  }

  #obstacleInTables({ tables }: Program, aheadMs: number): string | undefined {
    const { sink, leaves } = this.phase.segment;
    const source = leaves[0]?.source;
    const written =
      sink.tag === 'copyBack' && source?.kind === 'array' && (source.values as Uint8Array).buffer;
    if (tables.some(({ values }) => values.buffer === written))
      return 'a read of the array that it changes';
    const bytes = tables.reduce((sum, { values }) => sum + values.byteLength, 0);
    return bytes > Math.min(MOST_TABLE_BYTES, aheadMs * TABLE_BYTES_PER_MS)
      ? 'the size of the captured arrays'
      : undefined;
  }
}
