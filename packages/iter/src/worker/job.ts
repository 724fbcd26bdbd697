import type { Job, JobFactory, JobPort, Scanner } from '@pariter/core';
import { isRefusal, Lru, type Evaluate, type Revive, type Revived } from '@pariter/transfer';
import type { KernelChooser } from '../compile/choose-kernels.js';
import { loadKernels, type Kernels } from '../compile/kernels.js';
import { extendRuntime } from '../compile/runtime.js';
import { sliceRuntime } from '../slices/runtime.js';
import { isThenable, openStates, ThreadContext } from '../thread/context.js';
import { Inbox, prepareAll } from '../thread/inbox.js';
import {
  packetsOf,
  type JobSpec,
  type OpenPhase,
  type ToCaller,
  type ToWorker,
} from '../thread/protocol.js';
import { WorkerExecutor, type JobContext } from './executor.js';

/** What a worker needs from its platform to run pipelines. */
export interface WorkerPlatform {
  readonly revive: Revive;
  readonly evaluate: Evaluate;
  readonly scanners: readonly Scanner[];
  /** As on the calling thread's `Platform`. */
  readonly chooseKernels?: KernelChooser;
}

/** A worker added on a guess waits this long, by when a small job is over. */
const GUESS_DELAY_MS = 2;
const MAX_CACHED_KERNELS = 512;

/** Makes the jobs by which a pool's worker takes part in pipelines. */
export function pipelineJobs(platform: WorkerPlatform): JobFactory {
  extendRuntime(sliceRuntime);
  // Kept between runs, so that V8's optimised code is too.
  const cache = new Lru<number, Kernels>(MAX_CACHED_KERNELS);
  const kernelsFor = ({ shape, listing }: OpenPhase): Kernels =>
    cache.get(shape) ??
    cache.set(shape, loadKernels(listing, `pipeline-${shape}`, platform.evaluate));
  return (spec, port) => new PipelineJob(spec as JobSpec, port, platform, kernelsFor);
}

/** One run on one worker. */
class PipelineJob implements Job {
  readonly #inbox: Inbox<ToWorker>;
  readonly #executors = new Map<number, WorkerExecutor>();
  /** Rebuilds the callbacks and makes the states. It yields what it has to wait for. */
  readonly #setUp: Generator<PromiseLike<unknown>, JobContext, unknown>;
  #resumeWith: { value: unknown } | undefined = { value: undefined };
  #revived: Revived | undefined;
  #context: JobContext | undefined;
  #isOver = false;

  constructor(
    spec: JobSpec,
    private readonly port: JobPort,
    private readonly platform: WorkerPlatform,
    private readonly kernelsFor: (open: OpenPhase) => Kernels,
  ) {
    this.#inbox = new Inbox(() => port.wake(), this.#fail);
    this.#setUp = this.#prepare(spec);
  }

  receive(message: unknown): void {
    this.#inbox.push(message as ToWorker, packetsOf(message as ToWorker));
  }

  step(): boolean {
    if (this.#isOver) return false;
    try {
      const context = this.#context ?? this.#continueSetUp();
      return context !== undefined && this.#work(context);
    } catch (error) {
      this.#fail(error);
      return false;
    }
  }

  abort(error: unknown): void {
    this.#fail(error);
  }

  close(): void {
    this.#isOver = true;
    for (const executor of this.#executors.values()) executor.stopAt(0);
    this.#revived?.release?.();
  }

  *#prepare(spec: JobSpec): Generator<PromiseLike<unknown>, JobContext, unknown> {
    if (spec.isGuess) yield new Promise((resolve) => setTimeout(resolve, GUESS_DELAY_MS));
    const reviving = this.platform.revive.callbacks(spec.callbacks);
    const keep = (revived: Revived): Revived => {
      if (this.#isOver) revived.release?.();
      return (this.#revived = revived);
    };
    const { functions, wire } = isThenable(reviving)
      ? ((yield reviving.then(keep)) as Revived)
      : keep(reviving);

    const values = spec.states.map((state) => ('value' in state ? state.value : undefined));
    const loading = prepareAll(wire, values);
    if (loading) yield loading;
    const opening = openStates(
      spec.states.map((state) =>
        'init' in state
          ? () => functions[state.init]?.(spec.threadIndex as never)
          : () => wire.decode(state.value),
      ),
    );
    const states = isThenable(opening) ? ((yield this.#holding(opening)) as unknown[]) : opening;
    const thread = new ThreadContext(true, () => wire);
    const { port } = this;
    const { scanners, chooseKernels } = this.platform;
    return { functions, states, wire, thread, port, scanners, chooseKernels, fail: this.#fail };
  }

  /** Tells the pool that the user's code is under way until `pending` settles. */
  #holding<T>(pending: Promise<T>): Promise<T> {
    this.port.hold(true);
    return pending.finally(() => this.port.hold(false));
  }

  /** Set-up goes on only in a step, so that the pool knows whose code the worker is running. */
  #continueSetUp(): JobContext | undefined {
    if (!this.#resumeWith) return undefined;
    const step = this.#setUp.next(this.#resumeWith.value);
    this.#resumeWith = undefined;
    if (step.done) return (this.#context = step.value);
    step.value.then((value) => {
      this.#resumeWith = { value };
      this.port.wake();
    }, this.#fail);
    return undefined;
  }

  #work(context: JobContext): boolean {
    for (let message; (message = this.#inbox.next(context.wire));) this.#read(message, context);
    const executors = [...this.#executors.values()];
    const began = performance.now();
    let hasMore = true;
    for (let isDue = false; hasMore && !isDue;) {
      hasMore = false;
      for (const executor of executors) {
        if (!executor.puller.load()) continue;
        executor.puller.runBlock();
        hasMore = true;
        isDue ||= executor.isDue(executor.puller.now - began);
      }
    }
    for (const executor of executors) executor.report();
    this.port.hold(executors.some((executor) => executor.isHolding));
    return hasMore;
  }

  #read(message: ToWorker, context: JobContext): void {
    if (message.kind === 'open') {
      const executor = new WorkerExecutor(message, this.kernelsFor(message), context);
      this.#executors.set(message.phase, executor);
    } else if (message.kind === 'close') {
      this.#executors.delete(message.phase);
    } else {
      this.#executors.get(message.phase)?.receive(message);
    }
  }

  readonly #fail = (error: unknown): void => {
    if (this.#isOver) return;
    this.#isOver = true;
    // With calls pending, the worker could not say which positions it has run.
    const executors = [...this.#executors.values()];
    const isRefused = isRefusal(error) && executors.every(({ puller }) => puller.pending === 0);
    if (isRefused) for (const executor of executors) executor.report(true);
    const { data, transfer } = (this.#revived?.wire ?? this.platform.revive).encodeThrown(error);
    const message: ToCaller = { kind: isRefused ? 'refused' : 'failed', thrown: data };
    this.port.send(message, transfer);
  };
}
