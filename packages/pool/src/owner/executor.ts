import type { Admission, WorkerProvider, JobLink, JobEvents } from '@pariter/core';
import type { Ambient } from '../ambient.js';
import type { PoolConfig } from '../options.js';
import type { PoolPlatform, Resume } from '../platform.js';
import { isWorker } from '../worker/mark.js';
import type { Crew } from './crew.js';
import type { Entry, Ledger } from './ledger.js';
import type { WorkerHandle } from './worker-handle.js';

/** Where code is: inside `install`, or inside a callback of `run`. Its pipelines use `executor`. */
export interface Frame {
  readonly executor: WorkerProvider;
  readonly run?: Entry;
}

/** The parts of a pool that its pipeline runs use. */
export interface RunHost {
  readonly crew: Crew;
  readonly ledger: Ledger;
  readonly platform: PoolPlatform;
  readonly frames: Ambient<Frame>;
  /** False if a pipeline fares the same whether or not it is known to be inside another. */
  readonly tracksNesting: boolean;
}

/** A pool, as pipelines see it. */
export class PoolExecutor implements WorkerProvider {
  readonly parallelism: number;
  readonly sharedMemory: boolean;
  readonly isOnWorker = isWorker();
  readonly #config: PoolConfig;
  readonly #host: RunHost;

  constructor(config: PoolConfig, host: RunHost) {
    const { runner } = config;
    this.#config = config;
    this.parallelism = Math.max(runner.parallelism, 1);
    this.sharedMemory = runner.sharedMemory;
    this.#host = host;
  }

  get threadCount(): number {
    const { threads, runner } = this.#config;
    return this.#host.platform.mayStart?.(runner) === false ? 0 : threads;
  }

  get startedCount(): number {
    return this.#host.crew.counts.running;
  }

  admit(onTerminate: (error: Error) => void, mayNest: boolean): Admission {
    const host = this.#host;
    host.ledger.checkOpen();
    host.ledger.checkRoom(1);
    const run = new AdmittedRun(host, onTerminate, mayNest && host.tracksNesting && this);
    host.ledger.add(run);
    return run;
  }
}

class AdmittedRun implements Admission, Entry {
  place = -1;
  readonly kind = 'compute';
  readonly #host: RunHost;
  readonly #onTerminate: (error: Error) => void;
  readonly #frame: Frame | undefined;
  #resume: Resume | undefined;
  #links: Map<WorkerHandle, JobLink> | undefined;

  /** @param executor - That of the pipelines which its callbacks start, if they are tracked. */
  constructor(
    host: RunHost,
    onTerminate: (error: Error) => void,
    executor: WorkerProvider | false,
  ) {
    this.#host = host;
    this.#onTerminate = onTerminate;
    if (!executor) return;
    this.#frame = { executor, run: this };
    host.frames.retain();
  }

  within<T>(action: () => T): T {
    const frame = this.place < 0 ? undefined : this.#frame;
    const framed = frame ? () => this.#host.frames.run(frame, action) : action;
    if (this.#resume) return this.#resume(framed);
    const result = framed();
    // Only now, since most runs are over after their first step.
    if (this.place >= 0) this.#resume = this.#host.platform.snapshot?.();
    return result;
  }

  prestart(workers: number): void {
    this.#host.crew.prestart(workers);
  }

  openJob(spec: unknown, transfer: readonly ArrayBuffer[], events: JobEvents): JobLink | undefined {
    if (this.place < 0) return undefined;
    const links = (this.#links ??= new Map<WorkerHandle, JobLink>());
    const worker = this.#host.crew.leastBusy((candidate) => !links.has(candidate));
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
    if (!this.#host.ledger.remove(this)) return;
    if (this.#frame) this.#host.frames.release();
    if (this.#links) for (const link of this.#links.values()) link.close();
  }

  abort(error: Error): void {
    this.release();
    this.#onTerminate(error);
  }
}
