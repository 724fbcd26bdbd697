import type { Scheduler, Steppable } from '@pariter/core';
import type { Offer } from '../protocol.js';
import { HostedTask, type Closure, type TaskHost } from './hosted-task.js';

/** Waking a sleeping thread costs more than a small task, so a worker in demand stays up this long. */
const LINGER_MS = 0.15;

/** What a worker's tasks share. */
export interface TaskRunnerHost extends TaskHost {
  readonly scheduler: Scheduler;
  defer(turn: () => void): void;
}

/**
 * Runs a worker's tasks, one at a time. An async task keeps its turn while it waits, or the first
 * worker to be free would start them all and do their work alone.
 */
export class TaskRunner implements Steppable {
  readonly #host: TaskRunnerHost;
  readonly #shelf: Closure[] = [];
  /** The first has the turn. */
  readonly #tasks: HostedTask[] = [];
  #dryAt = 0;
  #inDemand = false;
  #lingering = false;

  constructor(host: TaskRunnerHost) {
    this.#host = host;
  }

  /** With `atOnce`, the first task does not wait for a turn of the event loop. */
  take(offers: readonly Offer[], atOnce: boolean): void {
    if (this.#tasks.length === 0) this.#inDemand = performance.now() - this.#dryAt < LINGER_MS;
    for (const offer of offers) {
      const closure: Closure = { packed: offer.closure };
      const { shelf } = offer;
      if (shelf !== undefined && closure.packed !== undefined) this.#shelf[shelf] = closure;
      const kept = shelf === undefined ? undefined : this.#shelf[shelf];
      this.#tasks.push(new HostedTask(offer, kept ?? closure, this.#host, this.#wake));
    }
    if (!atOnce || this.step()) this.#wake();
  }

  cancel(id: number): void {
    const at = this.#tasks.findIndex((task) => task.id === id);
    if (at < 0) return;
    this.#tasks.splice(at, 1)[0]?.cancel();
    this.#wake();
  }

  step(): boolean {
    const { line } = this.#host;
    const task = this.#tasks[0];
    if (task === undefined) return false;
    if (task.state === 'offered' || task.state === 'due') {
      if (!line.enter(task.id, this.#wake)) return false;
      task.step();
      line.leave();
    }
    if (task.state !== 'over') return false;
    this.#tasks.shift();
    if (this.#tasks.length > 0) return true;
    this.#dryAt = performance.now();
    if (this.#inDemand && !this.#lingering) this.#linger();
    return false;
  }

  readonly #wake = (): void => this.#host.scheduler.wake(this);

  readonly #linger = (): void => {
    this.#lingering = performance.now() - this.#dryAt < LINGER_MS;
    if (this.#lingering) this.#host.defer(this.#linger);
  };
}
