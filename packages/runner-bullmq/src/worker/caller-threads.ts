import type { Parcel, WorkerProvider } from '@pariter/core';
import { IsolatedThreads, type PackedSetUp, type ThreadServices } from '@pariter/pool';
import { projectAround, type Project } from '../project/project.js';

/** One caller's threads on this machine. Set-up changes packages for good, so callers share none. */
export class CallerThreads {
  readonly project: Project;
  /** How many of its runs are open here, and since when that has been none. */
  runs = 0;
  idleSince = performance.now();
  readonly #threads: IsolatedThreads;
  readonly #free: WorkerProvider[] = [];
  #setUpCount = 0;

  constructor(services: ThreadServices, workerName: string) {
    this.#threads = new IsolatedThreads(services);
    const sides = { sender: 'The caller', receiver: `worker ${workerName}` };
    this.project = projectAround(process.cwd(), sides);
  }

  /** Takes all of the caller's `everyThread` functions so far, and runs those that are new. */
  setUp(all: readonly Parcel[]): void {
    for (const { body } of all.slice(this.#setUpCount)) this.#threads.setUp(body as PackedSetUp);
    this.#setUpCount = Math.max(this.#setUpCount, all.length);
  }

  /** Lends a thread that has no other chunk. */
  async withThread<T>(work: (thread: WorkerProvider) => Promise<T>): Promise<T> {
    const thread = this.#free.pop() ?? this.#threads.add();
    try {
      return await work(thread);
    } finally {
      this.#free.push(thread);
    }
  }

  stop(): Promise<void> {
    return this.#threads.stop();
  }
}
