import type { PoolConfig } from '../options.js';
import type { PoolPlatform } from '../platform.js';
import type { SetUpList } from './set-up-list.js';
import type { WorkerHandle, WorkerLoss, WorkerEvents } from './worker-handle.js';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The events of all of a pool's workers, for the executor of its tasks. */
export interface WorkerSetListener extends WorkerEvents {
  removed(worker: WorkerHandle): void;
}

/** A pool's workers: each starts when it is first needed, and is ended when it has long been idle. */
export class WorkerSet {
  /** By thread index. An element is undefined while its worker is not running. */
  readonly byIndex: (WorkerHandle | undefined)[] = [];
  readonly counts = { running: 0, started: 0, lost: 0 };
  listener: WorkerSetListener | undefined;
  readonly #config: PoolConfig;
  readonly #platform: PoolPlatform;
  readonly #setUps: SetUpList;
  readonly #idleTimers = new Map<WorkerHandle, () => void>();
  readonly #stopping = new Set<Promise<void>>();
  readonly #events: WorkerEvents = {
    available: (worker) => this.listener?.available(worker),
    taskMessage: (worker, message) => this.listener?.taskMessage(worker, message),
    lost: (worker, loss) => this.#lose(worker, loss),
  };

  constructor(config: PoolConfig, platform: PoolPlatform, setUps: SetUpList) {
    this.#setUps = setUps;
    this.#config = config;
    this.#platform = platform;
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
    const platform = this.#platform;
    if (platform.mayStart && !platform.mayStart(this.#config.runner)) return;
    const wanted = Math.min(count, this.#config.threads);
    for (let index = 0; this.counts.running < wanted; index++) this.at(index);
  }

  /** Ends every worker, and waits for the threads to be gone. */
  async stop(): Promise<void> {
    for (const worker of this.byIndex) if (worker) this.#remove(worker);
    await Promise.all(this.#stopping);
  }

  #start(index: number): WorkerHandle {
    const { runner, name, resourceLimits, pinThreads: pin, idleTimeoutMs } = this.#config;
    const { after } = this.#platform;
    const program = this.#platform.program(runner);
    const { WorkerHandle } = this.#platform.threading();
    const worker = new WorkerHandle(
      { runner, after, program, index, name: `${name}-${index}`, resourceLimits, pin },
      this.#events,
    );
    this.#setUps.addWorker(worker);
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
      if (remaining <= 0 && worker.load === 0) this.#remove(worker);
      else this.#removeWhenIdle(worker, remaining);
    };
    const ms = Math.min(Math.max(delayMs, 10), LONGEST_TIMER_MS);
    this.#idleTimers.set(worker, this.#platform.after(ms, check));
  }

  #lose(worker: WorkerHandle, loss: WorkerLoss): void {
    this.counts.lost++;
    this.listener?.lost(worker, loss);
    this.#remove(worker);
  }

  #remove(worker: WorkerHandle): void {
    this.byIndex[worker.index] = undefined;
    this.#setUps.removeWorker(worker);
    this.counts.running--;
    this.listener?.removed(worker);
    this.#idleTimers.get(worker)?.();
    this.#idleTimers.delete(worker);
    const stopped = worker.stop().then(() => void this.#stopping.delete(stopped));
    this.#stopping.add(stopped);
  }
}
