import type { Capture } from '@pariter/transfer';
import type { WorkerHandle } from '../owner/worker-handle.js';
import { StatusWord, type TaskOffer } from '../protocol.js';
import { isConstant } from './task-captures.js';
import type { ComputeTask } from './compute-task.js';
import { TaskQueue } from './task-queue.js';

/** A queue is stalled once its first task has been there this long. */
export const STALL_MS = 5;
const QUICK_MS = 1;
/** A closure that costs more to pack is offered only to a worker that can start it at once. */
const CHEAP_MS = 0.1;
const MAX_CAPACITY = StatusWord.CLAIM_COUNT / 2;
const CLOSURE_CACHE_SIZE = 32;

/**
 * The tasks offered to one worker, which runs them in order. With shared memory it is given quick
 * tasks ahead of time, in batches, because the pool can take back any that it has not started.
 */
export class OfferQueue extends TaskQueue<ComputeTask> {
  readonly worker: WorkerHandle;
  /** The worker let a task wait, and has not answered since. */
  unresponsive = false;
  /** The closures that the worker caches. The oldest is evicted first. */
  readonly #cached: Capture[] = [];
  #cachedCount = 0;
  #capacity = 2;
  #progressAt = 0;

  constructor(worker: WorkerHandle) {
    super();
    this.worker = worker;
  }

  override remove(task: ComputeTask): void {
    super.remove(task);
    this.worker.calls.close(task.id);
    this.worker.countTasks(this.size);
  }

  isStalled(now: number): boolean {
    // The limit doubles with each move, or busy workers could pass a task to and fro for ever.
    return this.first !== undefined && now - this.#progressAt > STALL_MS * 2 ** this.first.moves;
  }

  /** Whether a task given to it would probably start soon. */
  canStartSoon(now: number): boolean {
    const { ready, isRecycling, watchdog } = this.worker;
    return (
      ready && !isRecycling && !this.unresponsive && !this.isStalled(now) && !watchdog.mayBeStuck
    );
  }

  /** Whether it should be given tasks ahead of time. At half empty, so that they go in batches. */
  isLow(now: number): boolean {
    return (
      !!this.worker.status.statusWords && this.size <= this.#capacity / 2 && this.canStartSoon(now)
    );
  }

  isWaiting(task: ComputeTask | undefined): boolean {
    return task !== undefined && this.worker.status.isUnclaimed(task.id);
  }

  /** Offers up to `most` tasks from the front of `queue` in one message, down to `leastPriority`. */
  fill(queue: TaskQueue<ComputeTask>, most: number, now: number, leastPriority = -Infinity): void {
    const { worker } = this;
    const capacity = worker.ready && worker.status.statusWords ? this.#capacity : 1;
    const tasks: TaskOffer[] = [];
    const transfer: ArrayBuffer[] = [];
    if (this.size === 0) this.#progressAt = now;
    for (let task; (task = queue.first) && tasks.length < most && this.size < capacity;) {
      if (task.priority < leastPriority) break;
      const { capture, argument, context } = task.spec;
      try {
        const cachedAt = this.#cached.indexOf(capture);
        if (cachedAt < 0 && this.size > 0 && capture.packCostMs() > CHEAP_MS) break;
        const packet = cachedAt < 0 ? capture.pack() : undefined;
        const cacheIndex = cachedAt < 0 ? this.#cache(capture) : cachedAt;
        do task.id = worker.nextId();
        while (!worker.status.offer(task.id));
        const isTimed = task.timeoutMs < Infinity;
        tasks.push({ id: task.id, closure: packet?.data, cacheIndex, argument, isTimed });
        if (cacheIndex === undefined) worker.calls.open(task.id, capture, context);
        if (packet) for (const buffer of packet.transfer) transfer.push(buffer);
        this.append(task);
      } catch (error) {
        task.fail(error);
      }
    }
    if (tasks.length === 0) return;
    worker.countTasks(this.size);
    try {
      worker.post({ kind: 'offer', tasks }, transfer);
    } catch (error) {
      this.#cached.length = 0;
      for (const task of this.toArray().slice(-tasks.length)) {
        this.remove(task);
        worker.status.revoke(task.id, false);
        task.fail(error);
      }
    }
  }

  #cache(capture: Capture): number | undefined {
    if (!isConstant(capture)) return undefined;
    const index = this.#cachedCount++ % CLOSURE_CACHE_SIZE;
    this.#cached[index] = capture;
    return index;
  }

  /** Takes out the task that the worker has finished, if it is still wanted. */
  finish(id: number, now: number): ComputeTask | undefined {
    const quick = now - this.#progressAt < QUICK_MS;
    this.#capacity = quick
      ? Math.min(this.#capacity * 2, MAX_CAPACITY)
      : Math.max(this.#capacity / 2, 2);
    this.#progressAt = now;
    const task = this.find(id);
    if (task) this.remove(task);
    return task;
  }

  find(id: number): ComputeTask | undefined {
    let task = this.first;
    while (task && task.id !== id) task = task.next;
    return task;
  }

  /** Returns unstarted tasks to the front of `queue`, in order, until `keep` are left. */
  revokeInto(queue: TaskQueue<ComputeTask>, keep: number): void {
    for (let task = this.last; task && this.size > keep;) {
      const { previous } = task;
      if (task.spec.pinned === undefined) {
        if (!this.worker.status.revoke(task.id, false)) return;
        queue.prepend(task);
      }
      task = previous;
    }
  }
}
