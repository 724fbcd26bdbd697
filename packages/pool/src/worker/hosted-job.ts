import type { Job, JobFactory, JobPort, Scheduler, Steppable } from '@pariter/core';
import type { Line } from './line.js';

/** A job on its worker. */
export class HostedJob implements Steppable {
  readonly #id: number;
  readonly #line: Line;
  readonly #scheduler: Scheduler;
  readonly #onGone: () => void;
  readonly #job: Job;
  #holding = false;
  #closed = false;

  /** @param onGone - Called once the job is closed and none of its code is under way. */
  constructor(
    id: number,
    spec: unknown,
    host: { line: Line; scheduler: Scheduler; jobs: JobFactory },
    onGone: () => void,
  ) {
    this.#id = id;
    this.#line = host.line;
    this.#scheduler = host.scheduler;
    this.#onGone = onGone;
    const port: JobPort = {
      send: (body, transfer) => {
        if (!this.#closed) this.#line.post({ kind: 'data', id, body }, transfer);
      },
      wake: this.#wake,
      hold: (holding) => this.#hold(holding),
    };
    this.#job = host.jobs(spec, port);
    this.#wake();
  }

  receive(message: unknown): void {
    this.#job.receive(message);
    this.#wake();
  }

  step(deadline: number): boolean {
    if (!this.#line.enter(this.#id, this.#wake)) return false;
    // No `finally`: a step that throws ends the worker, and the blame must stay with this job.
    const more = this.#job.step(deadline);
    this.#line.leave();
    return more;
  }

  close(): void {
    this.#closed = true;
    this.#scheduler.remove(this);
    this.#job.close();
    if (!this.#holding) this.#onGone();
  }

  readonly #wake = (): void => {
    if (!this.#closed) this.#scheduler.wake(this);
  };

  #hold(holding: boolean): void {
    if (holding === this.#holding) return;
    this.#holding = holding;
    this.#line.post({ kind: 'hold', id: this.#id, holding });
    if (this.#closed && !holding) this.#onGone();
  }
}
