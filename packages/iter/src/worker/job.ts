import type { Job, JobFactory, JobPort, Scanner } from '@pariter/core';
import { isRefusal, Lru, isThenable } from '@pariter/transfer';
import type { Evaluate, MakeStandIn, Packet, Revive, Revived } from '@pariter/transfer';
import { loadKernels, type Kernels } from '../compile/kernels.js';
import { extendRuntime } from '../compile/runtime.js';
import type { Simd } from '../platform.js';
import { sliceRuntime } from '../slices/runtime.js';
import { ThreadContext } from '../thread/context.js';
import { Inbox, prepareAll } from '../thread/inbox.js';
import {
  Claim,
  packetsOf,
  type JobSpec,
  type OpenPhase,
  type Question,
  type ToCaller,
  type ToWorker,
} from '../thread/protocol.js';
import { ThreadStates } from '../thread/states.js';
import { CheckedPieces } from './checked-pieces.js';
import { WorkerExecutor, type JobContext } from './executor.js';
import { questionJob } from './question-job.js';

/** What a worker needs from its platform to run pipelines. */
export interface WorkerPlatform {
  readonly revive: Revive;
  readonly evaluate: Evaluate;
  readonly scanners: readonly Scanner[];
  /** From `@pariter/simd`. Without it, every block runs in JavaScript. */
  readonly loadProgram?: Simd['loadProgram'];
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
  return (given, port) => {
    const spec = given as JobSpec | Question;
    return 'question' in spec
      ? questionJob(spec, port, platform.revive)
      : new PipelineJob(spec, port, platform, kernelsFor);
  };
}

/** One run on one worker. */
class PipelineJob implements Job {
  readonly #inbox: Inbox<ToWorker>;
  readonly #executors = new Map<number, WorkerExecutor>();
  /** Rebuilds the callbacks and makes the states. It yields what it has to wait for. */
  readonly #setUp: Generator<PromiseLike<unknown>, JobContext | undefined, unknown>;
  #resumeWith: { value: unknown } | undefined = { value: undefined };
  #revived: Revived | undefined;
  #context: JobContext | undefined;
  #isOver = false;
  readonly #states = new ThreadStates();
  /** Whether the caller has asked for the teardown, and it has yet to begin. */
  #owesTeardown = false;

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
    const given = message as ToWorker;
    if (given.kind !== 'tear down') return this.#inbox.push(given, packetsOf(given));
    this.#stop();
    this.#owesTeardown = true;
  }

  step(): boolean {
    if (this.#owesTeardown) this.#tearDown();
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
    this.#stop();
    const release = (): void => {
      this.#revived?.checks?.release();
      this.#revived?.release?.();
    };
    // There is something left to tear down only if the caller has given up waiting for that.
    const closing = this.#states.close();
    if (closing) void this.#holding(closing).then(release);
    else release();
  }

  #stop(): void {
    this.#isOver = true;
    for (const executor of this.#executors.values()) executor.abandon();
  }

  #tearDown(): void {
    const pending = [...(this.#context?.thread.pendingBlocks ?? [])];
    if (pending.length > 0) return void Promise.all(pending).then(() => this.port.wake());
    this.#owesTeardown = false;
    this.#send({ kind: 'tearing down' });
    const report = (): void => {
      const halt = this.#states.failure?.halt;
      const packet = halt?.kind === 'threw' ? this.#encodeThrown(halt.value) : undefined;
      this.#send(
        { kind: 'torn down', hasFailed: !!packet, thrown: packet?.data },
        packet?.transfer,
      );
    };
    const closing = this.#states.close();
    if (closing) void this.#holding(closing).then(report);
    else report();
  }

  #send(message: ToCaller, transfer: readonly ArrayBuffer[] = []): void {
    this.port.send(message, transfer);
  }

  #encodeThrown(thrown: unknown): Packet {
    return (this.#revived?.wire ?? this.platform.revive).encodeThrown(thrown);
  }

  *#prepare(spec: JobSpec): Generator<PromiseLike<unknown>, JobContext | undefined, unknown> {
    if (spec.isGuess) yield new Promise((resolve) => setTimeout(resolve, GUESS_DELAY_MS));
    const reviving = this.platform.revive.callbacks(
      spec.callbacks,
      this.port.standIns as MakeStandIn,
    );
    const keep = (revived: Revived): Revived => {
      if (this.#isOver) revived.release?.();
      return (this.#revived = revived);
    };
    const { functions, wire, checks, checkSettings } = isThenable(reviving)
      ? ((yield reviving.then(keep)) as Revived)
      : keep(reviving);

    const values = spec.states.map((state) => ('value' in state ? state.value : undefined));
    const loading = prepareAll(wire, values);
    if (loading) yield loading;
    // The caller may be ending the run right now, and waits for a teardown only if we win.
    const { claim, threadIndex } = spec;
    const isWithdrawn =
      claim && Atomics.compareExchange(claim, 0, Claim.OPEN, Claim.MADE) !== Claim.OPEN;
    if (isWithdrawn) return undefined;
    const opening = this.#states.open(
      spec.states.map((state) =>
        'init' in state
          ? {
              init: () => functions[state.init]?.(threadIndex as never),
              teardown: functions[state.teardown],
            }
          : { init: () => wire.decode(state.value) },
      ),
    );
    if (opening) yield this.#holding(opening);
    const warning = checkSettings?.();
    if (warning) this.#send({ kind: 'warning', warning });
    const states = this.#states.values;
    const thread = new ThreadContext(true, () => wire);
    const { port } = this;
    const { scanners, loadProgram } = this.platform;
    const host = {
      pending: () => thread.pendingBlocks.size,
      aheadMs: () => Math.max(0, ...[...this.#executors.values()].map(({ aheadMs }) => aheadMs)),
      wake: () => port.wake(),
    };
    return {
      functions,
      checked: checks && new CheckedPieces(checks, host),
      states,
      wire,
      thread,
      port,
      scanners,
      loadProgram,
      fail: this.#fail,
    };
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
        if (!executor.load()) continue;
        executor.puller.runBlock();
        hasMore = true;
        isDue ||= executor.isDue(executor.puller.now - began);
      }
    }
    for (const executor of executors) executor.report(hasMore ? 'busy' : 'waiting');
    this.port.hold(executors.some((executor) => executor.isHolding));
    return hasMore;
  }

  #read(message: ToWorker, context: JobContext): void {
    if (message.kind === 'open') {
      const executor = new WorkerExecutor(message, this.kernelsFor(message), context);
      this.#executors.set(message.phase, executor);
    } else if (message.kind === 'close') {
      this.#executors.get(message.phase)?.abandon();
      this.#executors.delete(message.phase);
    } else if (message.kind !== 'tear down') {
      this.#executors.get(message.phase)?.receive(message);
    }
  }

  readonly #fail = (error: unknown): void => {
    if (this.#isOver) return;
    this.#isOver = true;
    // With calls pending, the worker could not say which positions it has run.
    const executors = [...this.#executors.values()];
    const isRefused = isRefusal(error) && executors.every(({ puller }) => puller.pending === 0);
    if (isRefused) for (const executor of executors) executor.report('last');
    const { data, transfer } = this.#encodeThrown(error);
    this.#send({ kind: isRefused ? 'refused' : 'failed', thrown: data }, transfer);
  };
}
