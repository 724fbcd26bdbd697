import type { Steppable } from '@pariter/core';
import type { TaskOffer } from '../protocol.js';
import { HostedTask, type TaskClosure } from './hosted-task.js';
import type { WorkerServices } from './services.js';

/** Waking a sleeping thread costs more than a small task, so a busy worker polls this long. */
const POLL_MS = 0.15;

/**
 * Runs a worker's tasks, one at a time. An async task blocks the next while it waits, or the first
 * worker to be free would start them all and do their work alone.
 */
export class HostedTaskQueue implements Steppable {
  readonly #services: WorkerServices;
  readonly #closureCache: TaskClosure[] = [];
  /** Only the first may run. */
  readonly #tasks: HostedTask[] = [];
  #emptiedAt = 0;
  #expectsMore = false;
  #polling = false;

  constructor(services: WorkerServices) {
    this.#services = services;
  }

  /** With `atOnce`, the first task does not wait for a turn of the event loop. */
  add(offers: readonly TaskOffer[], atOnce: boolean): void {
    if (this.#tasks.length === 0) this.#expectsMore = performance.now() - this.#emptiedAt < POLL_MS;
    for (const offer of offers) {
      const closure: TaskClosure = { packed: offer.closure };
      const { cacheIndex } = offer;
      if (cacheIndex !== undefined && closure.packed !== undefined)
        this.#closureCache[cacheIndex] = closure;
      const cached = cacheIndex === undefined ? undefined : this.#closureCache[cacheIndex];
      this.#tasks.push(new HostedTask(offer, cached ?? closure, this.#services, this.#wake));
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
    const { channel, recycling } = this.#services;
    const task = this.#tasks[0];
    // The pool takes back what a worker that is to be replaced has not started.
    if (task === undefined || (task.state === 'offered' && recycling.isDue)) return false;
    if (task.state === 'offered' || task.state === 'due') {
      if (!channel.enter(task.id, this.#wake)) return false;
      task.step();
      channel.leave();
    }
    if (task.state !== 'over') return false;
    this.#tasks.shift();
    if (this.#tasks.length > 0) return true;
    this.#emptiedAt = performance.now();
    if (this.#expectsMore && !this.#polling) this.#poll();
    return false;
  }

  readonly #wake = (): void => this.#services.scheduler.wake(this);

  readonly #poll = (): void => {
    this.#polling = performance.now() - this.#emptiedAt < POLL_MS;
    if (this.#polling) this.#services.defer(this.#poll);
  };
}
