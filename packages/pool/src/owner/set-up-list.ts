import type { Capture } from '@pariter/transfer';
import type { PackedSetUp, SetUpFailure } from '../protocol.js';
import type { WorkerHandle } from './worker-handle.js';

/** The functions that `everyThread` was given, and the workers of all pools, which must run them. */
export class SetUpList {
  /** A capture serves its calls of `onCaller` functions. */
  readonly done: { setUp: PackedSetUp; capture: Capture | undefined }[] = [];
  readonly #workers = new Set<WorkerHandle>();

  addWorker(worker: WorkerHandle): void {
    this.#workers.add(worker);
    for (const { setUp, capture } of this.done) void worker.setUp(setUp, capture, false);
  }

  removeWorker(worker: WorkerHandle): void {
    this.#workers.delete(worker);
  }

  /** Has every present and future worker run a function. Gives the answers of those that are idle. */
  add(setUp: PackedSetUp, capture: Capture | undefined): Promise<SetUpFailure | undefined>[] {
    this.done.push({ setUp, capture });
    // A busy worker may be in the middle of a long item, which nobody need wait for.
    return [...this.#workers].map((worker) => worker.setUp(setUp, capture, worker.load === 0));
  }
}
