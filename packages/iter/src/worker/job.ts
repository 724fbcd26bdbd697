import type { Job, JobFactory, JobPort, Scanner } from '@pariter/core';
import type { Evaluate, Revive, Revived } from '@pariter/transfer';
import { loadKernels, type Kernels } from '../compile/kernels.js';
import { isThenable, openStates, ThreadContext } from '../thread/context.js';
import { Inbox, prepareAll } from '../thread/inbox.js';
import {
  packetsOf,
  type JobSpec,
  type OpenPhase,
  type ToCaller,
  type ToWorker,
} from '../thread/protocol.js';
import { Shift, type Workplace } from './shift.js';

/** What a worker needs from its platform to run pipelines. */
export interface WorkerPlatform {
  readonly revive: Revive;
  readonly evaluate: Evaluate;
  readonly scanners: readonly Scanner[];
}

/** A worker called on a guess waits this long, by when a small job is over. */
const GUESS_DELAY_MS = 2;
const MAX_CACHED_KERNELS = 512;

/** Makes the jobs by which a pool's worker takes part in pipelines. */
export function pipelineJobs(platform: WorkerPlatform): JobFactory {
  // Kept between runs, so that V8's optimised code is too. The least recently used goes first.
  const cache = new Map<number, Kernels>();
  const kernelsFor = ({ shape, listing }: OpenPhase): Kernels => {
    const kernels =
      cache.get(shape) ?? loadKernels(listing, `pipeline-${shape}`, platform.evaluate);
    cache.delete(shape);
    cache.set(shape, kernels);
    for (const oldest of cache.keys()) {
      if (cache.size <= MAX_CACHED_KERNELS) break;
      cache.delete(oldest);
    }
    return kernels;
  };
  return (spec, port) => new PipelineJob(spec as JobSpec, port, platform, kernelsFor);
}

/** One run on one worker. */
class PipelineJob implements Job {
  readonly #inbox: Inbox<ToWorker>;
  readonly #shifts = new Map<number, Shift>();
  /** Rebuilds the callbacks and makes the states. It yields what it has to wait for. */
  readonly #setUp: Generator<PromiseLike<unknown>, Workplace, unknown>;
  #resumeWith: { value: unknown } | undefined = { value: undefined };
  #revived: Revived | undefined;
  #workplace: Workplace | undefined;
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
      const workplace = this.#workplace ?? this.#continueSetUp();
      return workplace !== undefined && this.#work(workplace);
    } catch (error) {
      this.#fail(error);
      return false;
    }
  }

  close(): void {
    this.#isOver = true;
    for (const shift of this.#shifts.values()) shift.stopAt(0);
    this.#revived?.release?.();
  }

  *#prepare(spec: JobSpec): Generator<PromiseLike<unknown>, Workplace, unknown> {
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
    const { port, platform } = this;
    return { functions, states, wire, thread, port, scanners: platform.scanners, fail: this.#fail };
  }

  /** Tells the pool that the user's code is under way until `pending` settles. */
  #holding<T>(pending: Promise<T>): Promise<T> {
    this.port.hold(true);
    return pending.finally(() => this.port.hold(false));
  }

  /** Set-up goes on only in a step, so that the pool knows whose code the worker is running. */
  #continueSetUp(): Workplace | undefined {
    if (!this.#resumeWith) return undefined;
    const step = this.#setUp.next(this.#resumeWith.value);
    this.#resumeWith = undefined;
    if (step.done) return (this.#workplace = step.value);
    step.value.then((value) => {
      this.#resumeWith = { value };
      this.port.wake();
    }, this.#fail);
    return undefined;
  }

  #work(workplace: Workplace): boolean {
    for (let message; (message = this.#inbox.next(workplace.wire));) this.#read(message, workplace);
    const shifts = [...this.#shifts.values()];
    const began = performance.now();
    let hasMore = true;
    for (let isDue = false; hasMore && !isDue;) {
      hasMore = false;
      for (const shift of shifts) {
        if (!shift.puller.load()) continue;
        shift.puller.runBlock();
        hasMore = true;
        isDue ||= shift.isDue(shift.puller.now - began);
      }
    }
    for (const shift of shifts) shift.report();
    this.port.hold(shifts.some((shift) => shift.isHolding));
    return hasMore;
  }

  #read(message: ToWorker, workplace: Workplace): void {
    const shift = this.#shifts.get(message.phase);
    switch (message.kind) {
      case 'open':
        this.#shifts.set(message.phase, new Shift(message, this.kernelsFor(message), workplace));
        return;
      case 'offer':
        return shift?.accept(message);
      case 'pulls':
        if (shift) shift.pulls = message.pulls;
        return;
      case 'stop':
        return shift?.stopAt(message.position);
      case 'close':
        this.#shifts.delete(message.phase);
    }
  }

  readonly #fail = (error: unknown): void => {
    if (this.#isOver) return;
    this.#isOver = true;
    const { data, transfer } = (this.#revived?.wire ?? this.platform.revive).encodeThrown(error);
    this.port.send({ kind: 'failed', thrown: data } satisfies ToCaller, transfer);
  };
}
