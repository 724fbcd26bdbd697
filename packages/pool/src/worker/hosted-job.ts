import type { Job, JobPort, Scheduler, Steppable } from '@pariter/core';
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
  #holding = false;
  #closed = false;

  /** @param onFinished - Called once the job is closed and none of its code is under way. */
  constructor(id: number, spec: unknown, services: WorkerServices, onFinished: () => void) {
    this.#id = id;
    this.#channel = services.channel;
    this.#scheduler = services.scheduler;
    this.#setUp = services.setUp;
    this.#onFinished = onFinished;
    const port: JobPort = {
      send: (body, transfer) => {
        if (!this.#closed) this.#channel.post({ kind: 'data', id, body }, transfer);
      },
      wake: this.#wake,
      hold: (holding) => this.#hold(holding),
    };
    this.#job = services.jobs(spec, port);
    this.#wake();
  }

  receive(message: unknown): void {
    this.#job.receive(message);
    this.#wake();
  }

  step(deadline: number): boolean {
    if (!this.#channel.enter(this.#id, this.#wake)) return false;
    if (this.#setUp.failure) this.#job.abort(this.#setUp.failure);
    // No `finally`: a step that throws ends the worker, and the status must still name this job.
    const more = this.#job.step(deadline);
    this.#channel.leave();
    return more;
  }

  close(): void {
    this.#closed = true;
    this.#scheduler.remove(this);
    this.#job.close();
    if (!this.#holding) this.#onFinished();
  }

  readonly #wake = (): void => {
    if (!this.#closed) this.#scheduler.wake(this);
  };

  #hold(holding: boolean): void {
    if (holding === this.#holding) return;
    this.#holding = holding;
    this.#channel.post({ kind: 'hold', id: this.#id, holding });
    if (this.#closed && !holding) this.#onFinished();
  }
}
