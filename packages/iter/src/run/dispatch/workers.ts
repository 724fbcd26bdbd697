import { repeatForSlice } from '@pariter/core';
import { CaptureError } from '@pariter/transfer';
import { Inbox } from '../../thread/inbox.js';
import { packetsOf, type TeardownNews, type ToCaller } from '../../thread/protocol.js';
import type { PhaseContext, RunContext } from '../context.js';
import type { Backend, Dispatcher, Teardown } from './backend.js';
import { ChunkDispatcher } from './dispatcher.js';
import { packJob } from './job-spec.js';
import type { RunWorker, WorkerSupply } from './worker-slot.js';
import { WorkerTeardown } from './worker-teardown.js';

type WorkerEvent =
  Exclude<ToCaller, TeardownNews> | { kind: 'lost'; error: Error; wasIdle: boolean };

/** The threads that work on a run, and their messages in the order in which they came. */
export class RunWorkers implements Backend, WorkerSupply {
  readonly all: RunWorker[] = [];
  /** Those of open phases. */
  #dispatchers: ChunkDispatcher[] = [];
  /** Of every worker that the run has had, if its states have a teardown. */
  readonly #teardowns = new Map<RunWorker, WorkerTeardown>();
  #inbox: Inbox<{ worker: RunWorker; event: WorkerEvent }> | undefined;

  constructor(private readonly run: RunContext) {}

  openPhase(phase: PhaseContext): Dispatcher {
    const dispatcher = new ChunkDispatcher(phase, this);
    this.#dispatchers = [...this.#dispatchers.filter(({ isClosed }) => !isClosed), dispatcher];
    return dispatcher;
  }

  add(isGuess: boolean): RunWorker | undefined {
    const { admission, callbacks, callerWorks, provider, wake, fail } = this.run;
    const inbox = (this.#inbox ??= new Inbox(wake, fail));
    // A caller that works is thread 0.
    let index = callerWorks ? 1 : 0;
    while (this.all.some((worker) => worker.index === index)) index++;
    const queue = (event: WorkerEvent): void => {
      inbox.push({ worker, event }, event.kind === 'lost' ? [] : packetsOf(event));
      wake();
    };
    const capture = callbacks.capture();
    const teardown = callbacks.hasTeardown
      ? new WorkerTeardown(capture.wire, provider.sharedMemory)
      : undefined;
    const { spec, transfer } = packJob(callbacks, {
      threadIndex: index,
      isGuess,
      claim: teardown?.claim,
    });
    const link = admission.openJob(spec, transfer, {
      capture,
      message(body) {
        const message = body as ToCaller;
        if (message.kind === 'tearing down' || message.kind === 'torn down')
          teardown?.receive(message);
        else queue(message);
      },
      lost(error, wasIdle) {
        teardown?.lose(error);
        queue({ kind: 'lost', error, wasIdle });
      },
    });
    if (!link) return undefined;
    const worker: RunWorker = { index, link };
    this.all.push(worker);
    if (teardown) this.#teardowns.set(worker, teardown);
    return worker;
  }

  receive(): boolean {
    return this.#inbox !== undefined && repeatForSlice(() => this.#receiveNext());
  }

  keepAlive(alive: boolean): void {
    for (const { link } of this.all) link.keepAlive(alive);
  }

  tearDown(): Teardown[] {
    return [...this.#teardowns].map(([{ link }, teardown]) => (teardown.ask(link), teardown));
  }

  /** Handles the next message. False if there is none. */
  #receiveNext(): boolean {
    const { wire } = this.run.callbacks.capture();
    const next = this.#inbox?.next(wire);
    if (!next) return false;
    const { worker, event } = next;
    if (event.kind === 'report') {
      this.#dispatchers.find(({ id }) => id === event.phase)?.receive(worker, event);
    } else if (event.kind === 'failed') {
      this.run.fail(wire.decode(event.thrown));
    } else if (event.kind === 'refused') {
      this.run.fallback.begin(wire.decode(event.thrown));
      this.#remove(worker);
    } else if (event.kind === 'warning') {
      this.run.fallback.show(event.warning);
    } else if (event.wasIdle) {
      this.#remove(worker);
    } else if (this.#dispatchers.every(({ leavesErrors }) => leavesErrors)) {
      this.run.fallback.begin(
        new CaptureError(`${event.error.message}. Its items were run again here.`),
      );
      this.#remove(worker);
    } else {
      this.run.fail(event.error);
    }
    return true;
  }

  #remove(worker: RunWorker): void {
    if (!this.all.includes(worker)) return;
    this.all.splice(this.all.indexOf(worker), 1);
    const teardown = this.#teardowns.get(worker);
    if (teardown) teardown.ask(worker.link);
    else worker.link.close();
    for (const dispatcher of this.#dispatchers) dispatcher.remove(worker);
  }
}
