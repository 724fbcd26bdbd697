import type { PoolConfig } from '../options.js';
import { LONGEST_TIMER_MS } from '../platform.js';
import type { ThreadServices } from '../pool-core.js';
import type { WorkerHandle, WorkerLoss, WorkerEvents } from './worker-handle.js';

/** The events of all of a pool's workers, for the executor of its tasks. */
export interface WorkerSetListener extends Pick<
  WorkerEvents,
  'available' | 'taskMessage' | 'lost'
> {
  /** The worker starts no further task. */
  recycling(worker: WorkerHandle): void;
  removed(worker: WorkerHandle): void;
}

/** A pool's workers: each starts when it is first needed, and retires when it has long been idle. */
export class WorkerSet {
  /** By thread index. An element is undefined while its worker is not running. */
  readonly byIndex: (WorkerHandle | undefined)[] = [];
  readonly counts = { running: 0, started: 0, lost: 0 };
  listener: WorkerSetListener | undefined;
  readonly #config: PoolConfig;
  readonly #services: ThreadServices;
  /** For each worker that has not been removed, also one that has given up its index. */
  readonly #idleTimers = new Map<WorkerHandle, (() => void) | undefined>();
  readonly #stopping = new Set<WorkerHandle>();
  readonly #events: WorkerEvents = {
    available: (worker) => this.listener?.available(worker),
    taskMessage: (worker, message) => this.listener?.taskMessage(worker, message),
    lost: (worker, loss) => this.#lose(worker, loss),
    recycling: (worker) => {
      // It finishes what it has beside its replacement, so that no work waits for a long pipeline.
      this.#vacate(worker);
      this.listener?.recycling(worker);
    },
    done: (worker) => void this.#remove(worker, () => worker.retireOrWarn()),
  };

  constructor(config: PoolConfig, services: ThreadServices) {
    this.#config = config;
    this.#services = services;
  }

  /** The worker at `index`, which is started if need be. */
  at(index: number): WorkerHandle {
    return this.byIndex[index] ?? this.#start(index);
  }

  /** An idle worker, else a new one, else the one with the least work; only of those `allowed`. */
  leastBusy(allowed: (worker: WorkerHandle) => boolean): WorkerHandle | undefined {
    let best: WorkerHandle | undefined;
    let bestLoad = Infinity;
    for (const worker of this.byIndex) {
      if (worker === undefined || !allowed(worker)) continue;
      const load = worker.load + (worker.watchdog.mayBeStuck ? 1e6 : worker.ready ? 0 : 0.5);
      if (load < bestLoad) [best, bestLoad] = [worker, load];
    }
    if (bestLoad < 1 || this.counts.running === this.#config.threads) return best;
    let index = 0;
    while (this.byIndex[index] !== undefined) index++;
    return this.#start(index);
  }

  /** Has `count` workers running. They start while the caller does what must come first. */
  prestart(count: number): void {
    const { platform } = this.#services;
    if (platform.mayStart && !platform.mayStart(this.#config.runner)) return;
    const wanted = Math.min(count, this.#config.threads);
    for (let index = 0; this.counts.running < wanted; index++) this.at(index);
  }

  /** Ends every worker by `end`, also those that are ending already, and waits for the threads to be gone. */
  async stop(end: (worker: WorkerHandle) => Promise<void>): Promise<void> {
    const ends = [...this.#stopping].map(end);
    for (const worker of this.#idleTimers.keys()) ends.push(this.#remove(worker, end));
    await Promise.allSettled(ends);
    await Promise.all(ends);
  }

  #start(index: number): WorkerHandle {
    const { idleTimeoutMs } = this.#config;
    const { WorkerHandle } = this.#services.platform.threading();
    const worker = new WorkerHandle(index, this.#config, this.#services, this.#events);
    this.#services.setUps.addWorker(worker);
    this.#idleTimers.set(worker, undefined);
    this.byIndex[index] = worker;
    this.counts.running++;
    this.counts.started++;
    if (idleTimeoutMs !== Infinity) this.#removeWhenIdle(worker, idleTimeoutMs);
    return worker;
  }

  /** One timer that renews itself costs less than a new one each time the worker becomes idle. */
  #removeWhenIdle(worker: WorkerHandle, delayMs: number): void {
    const check = () => {
      const remaining = this.#config.idleTimeoutMs - worker.idleMs;
      if (remaining <= 0 && worker.load === 0) this.#events.done(worker);
      else this.#removeWhenIdle(worker, remaining);
    };
    const ms = Math.min(Math.max(delayMs, 10), LONGEST_TIMER_MS);
    this.#idleTimers.set(worker, this.#services.platform.after(ms, check));
  }

  #lose(worker: WorkerHandle, loss: WorkerLoss): void {
    this.counts.lost++;
    this.listener?.lost(worker, loss);
    void this.#remove(worker, () => worker.stop());
  }

  #vacate(worker: WorkerHandle): void {
    if (this.byIndex[worker.index] !== worker) return;
    this.byIndex[worker.index] = undefined;
    this.counts.running--;
  }

  #remove(worker: WorkerHandle, end: (worker: WorkerHandle) => Promise<void>): Promise<void> {
    this.#vacate(worker);
    this.#services.setUps.removeWorker(worker);
    this.listener?.removed(worker);
    this.#idleTimers.get(worker)?.();
    this.#idleTimers.delete(worker);
    this.#stopping.add(worker);
    return end(worker).finally(() => this.#stopping.delete(worker));
  }
}
