import { repeatForSlice, type ChunkQueue } from '@pariter/core';
import { Inbox } from '../../thread/inbox.js';
import type { PhaseContext, RunContext } from '../context.js';
import type { Backend, Dispatcher, Teardown } from './backend.js';
import { packJob } from './job-spec.js';
import { QueueDispatcher } from './queue-dispatcher.js';

/** A run's work on other machines, which take its chunks from a queue. */
export class QueueBackend implements Backend {
  /** What is to be done with each answer, in the order in which they came. */
  readonly #inbox: Inbox<() => void>;
  readonly #queue: ChunkQueue;
  #job: string | undefined;

  constructor(private readonly run: RunContext) {
    this.#queue = run.provider.openQueue!(run.fail);
    this.#inbox = new Inbox(run.wake, run.fail);
  }

  openPhase(phase: PhaseContext): Dispatcher {
    return new QueueDispatcher(phase, this.#queue, (this.#job ??= this.#shareJob()), this.#inbox);
  }

  receive(): boolean {
    const { wire } = this.run.callbacks.capture();
    return repeatForSlice(() => {
      const handle = this.#inbox.next(wire);
      handle?.();
      return handle !== undefined;
    });
  }

  keepAlive(alive: boolean): void {
    this.#queue.keepAlive(alive);
  }

  tearDown(): Teardown[] {
    const { callbacks } = this.run;
    const ended = this.#queue.end(callbacks.hasTeardown).then(async (failure) => {
      if (!failure) return;
      const { wire } = callbacks.capture();
      await wire.prepare(failure.body);
      throw wire.decode(failure.body);
    });
    // The queue has its own limit for workers that stay in an item.
    return [{ begun: Promise.resolve(), ended }];
  }

  #shareJob(): string {
    const { callbacks, callerIndex } = this.run;
    const { spec } = packJob(callbacks, {
      threadIndex: callerIndex,
      isGuess: false,
      claim: undefined,
    });
    const packets = spec.states.map((state) => ('value' in state ? state.value : undefined));
    return this.#queue.share({ body: spec, packets, callbacks: spec.callbacks });
  }
}
