import type { Job, JobPort, Scheduler, Steppable } from '@pariter/core';
import { HostedStandIns } from './hosted-stand-ins.js';
import type { PoolChannel } from './pool-channel.js';
import type { WorkerServices } from './services.js';

/** A job on its worker. */
export class HostedJob implements Steppable {
  readonly #id: number;
  readonly #channel: PoolChannel;
  readonly #scheduler: Scheduler;
  readonly #onFinished: () => void;
  readonly #setUp: WorkerServices['setUp'];
  readonly #job: Job;
  readonly #standIns: HostedStandIns;
  readonly #recycling: WorkerServices['recycling'];
  /** Whether the job has code under way, and whether the pool has been told that it holds. */
  #isJobHolding = false;
  #holding = false;
  #closed = false;

  /** @param onFinished - Called once the job is closed and none of its code is under way. */
  constructor(id: number, spec: unknown, services: WorkerServices, onFinished: () => void) {
    this.#id = id;
    this.#channel = services.channel;
    this.#scheduler = services.scheduler;
    this.#setUp = services.setUp;
    this.#onFinished = onFinished;
    this.#recycling = services.recycling;
    this.#standIns = new HostedStandIns(id, services, (backlog) => this.#awaitCalls(backlog));
    const port: JobPort = {
      standIns: this.#standIns.make,
      send: (body, transfer) => {
        const post = (): void => {
          if (!this.#closed) this.#channel.post({ kind: 'data', id, body }, transfer);
        };
        // A result must not overtake the calls that its items made.
        const backlog = this.#standIns.calls?.backlog;
        if (backlog) void backlog.then(post);
        else post();
      },
      wake: this.#wake,
      hold: (holding) => {
        this.#isJobHolding = holding;
        this.#updateHold();
      },
    };
    this.#recycling.noteStart();
    this.#job = services.jobs(spec, port);
    this.#wake();
  }

  receive(message: unknown): void {
    this.#job.receive(message);
    this.#wake();
  }

  step(deadline: number): boolean {
    if (this.#standIns.calls?.backlog || !this.#channel.enter(this.#id, this.#wake)) return false;
    if (this.#setUp.failure) this.#job.abort(this.#setUp.failure);
    // No `finally`: a step that throws ends the worker, and the status must still name this job.
    const more = this.#job.step(deadline);
    this.#channel.leave();
    return more;
  }

  close(): void {
    this.#closed = true;
    this.#scheduler.remove(this);
    if (this.#holding) this.#standIns.calls?.cancel();
    this.#job.close();
    this.#recycling.noteEnd();
    if (!this.#holding) this.#onFinished();
  }

  readonly #wake = (): void => {
    if (!this.#closed) this.#scheduler.wake(this);
  };

  /** The job takes no step until its calls have been sent, which is what holds a flood of them back. */
  #awaitCalls(backlog: Promise<void>): void {
    this.#updateHold();
    // The second step puts this after the messages that wait for the same promise.
    void backlog.then().then(() => (this.#updateHold(), this.#wake()));
  }

  #updateHold(): void {
    const holding = this.#isJobHolding || this.#standIns.calls?.backlog !== undefined;
    if (holding === this.#holding) return;
    this.#holding = holding;
    this.#channel.post({ kind: 'hold', id: this.#id, holding });
    if (this.#closed && !holding) this.#onFinished();
  }
}
