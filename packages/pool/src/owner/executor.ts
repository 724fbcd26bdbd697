import type { Admission, Executor, Link, LinkEvents } from '@pariter/core';
import type { PoolConfig } from '../options.js';
import type { Crew } from './crew.js';
import type { Entry, Ledger } from './ledger.js';
import type { WorkerHandle } from './worker-handle.js';

/** A pool, as pipelines see it. */
export class PoolExecutor implements Executor {
  readonly threadCount: number;
  readonly parallelism: number;
  readonly sharedMemory: boolean;
  readonly #crew: Crew;
  readonly #ledger: Ledger;

  constructor({ threads, runner }: PoolConfig, crew: Crew, ledger: Ledger) {
    this.threadCount = threads;
    this.parallelism = Math.max(runner.parallelism, 1);
    this.sharedMemory = runner.sharedMemory;
    this.#crew = crew;
    this.#ledger = ledger;
  }

  get startedCount(): number {
    return this.#crew.counts.running;
  }

  admit(onTerminate: (error: Error) => void): Admission {
    this.#ledger.checkOpen();
    this.#ledger.checkRoom(1);
    const run = new AdmittedRun(this.#crew, this.#ledger, onTerminate);
    this.#ledger.add(run);
    return run;
  }
}

class AdmittedRun implements Admission, Entry {
  place = -1;
  readonly kind = 'compute';
  readonly #crew: Crew;
  readonly #ledger: Ledger;
  readonly #onTerminate: (error: Error) => void;
  #links: Map<WorkerHandle, Link> | undefined;

  constructor(crew: Crew, ledger: Ledger, onTerminate: (error: Error) => void) {
    this.#crew = crew;
    this.#ledger = ledger;
    this.#onTerminate = onTerminate;
  }

  prestart(workers: number): void {
    this.#crew.prestart(workers);
  }

  hire(spec: unknown, transfer: readonly ArrayBuffer[], events: LinkEvents): Link | undefined {
    if (this.place < 0) return undefined;
    const links = (this.#links ??= new Map<WorkerHandle, Link>());
    const worker = this.#crew.leastBusy((candidate) => !links.has(candidate));
    if (worker === undefined) return undefined;
    const link = worker.open(spec, transfer, {
      message: (message) => events.message(message),
      lost(error, bystander) {
        links.delete(worker);
        events.lost(error, bystander);
      },
    });
    links.set(worker, link);
    return {
      ...link,
      close() {
        if (links.get(worker) === link) links.delete(worker);
        link.close();
      },
    };
  }

  release(): void {
    if (!this.#ledger.remove(this) || this.#links === undefined) return;
    for (const link of this.#links.values()) link.close();
  }

  abort(error: Error): void {
    this.release();
    this.#onTerminate(error);
  }
}
