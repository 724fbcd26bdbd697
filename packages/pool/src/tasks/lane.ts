import type { Capture } from '@pariter/transfer';
import type { WorkerHandle } from '../owner/worker-handle.js';
import { Board, type Offer } from '../protocol.js';
import { isConstant } from './captures.js';
import type { ComputeTask } from './compute-task.js';
import { List } from './list.js';

/** A lane whose first task has been there this long is not worth waiting in. */
export const STALL_MS = 5;
const QUICK_MS = 1;
/** A closure that costs more to pack is offered only to a worker that can start it at once. */
const CHEAP_MS = 0.1;
const WIDEST = Board.CLAIM_COUNT / 2;
const SHELF_SIZE = 32;

/**
 * The tasks offered to one worker, which runs them in order. With shared memory it is given quick
 * tasks ahead of time, in batches, because the pool can take back any that it has not started.
 */
export class Lane extends List<ComputeTask> {
  readonly worker: WorkerHandle;
  /** The worker let a task wait, and has not answered since. */
  unresponsive = false;
  /** The closures that the worker keeps. The oldest makes way. */
  readonly #shelf: Capture[] = [];
  #shelved = 0;
  #width = 2;
  #movedAt = 0;

  constructor(worker: WorkerHandle) {
    super();
    this.worker = worker;
  }

  override remove(task: ComputeTask): void {
    super.remove(task);
    this.worker.countTasks(this.size);
  }

  isStalled(now: number): boolean {
    // Patience doubles with each move, or busy workers could pass a task to and fro for ever.
    return this.first !== undefined && now - this.#movedAt > STALL_MS * 2 ** this.first.moves;
  }

  /** Whether a task given to it would probably start soon. */
  isFlowing(now: number): boolean {
    const { ready, watchdog } = this.worker;
    return ready && !this.unresponsive && !this.isStalled(now) && !watchdog.suspicious;
  }

  /** Whether it should be given tasks ahead of time. At half empty, so that they go in batches. */
  isLow(now: number): boolean {
    return !!this.worker.activity.board && this.size <= this.#width / 2 && this.isFlowing(now);
  }

  isWaiting(task: ComputeTask | undefined): boolean {
    return task !== undefined && this.worker.activity.isUnclaimed(task.id);
  }

  /** Offers up to `most` tasks from the front of `queue`, in one message. */
  fill(queue: List<ComputeTask>, most: number, now: number): void {
    const { worker } = this;
    const width = worker.ready && worker.activity.board ? this.#width : 1;
    const tasks: Offer[] = [];
    const transfer: ArrayBuffer[] = [];
    if (this.size === 0) this.#movedAt = now;
    for (let task; (task = queue.first) && tasks.length < most && this.size < width;) {
      const { capture, argument } = task.assignment;
      try {
        const kept = this.#shelf.indexOf(capture);
        if (kept < 0 && this.size > 0 && capture.packCostMs() > CHEAP_MS) break;
        const packet = kept < 0 ? capture.pack() : undefined;
        const shelf = kept < 0 ? this.#shelve(capture) : kept;
        do task.id = worker.nextId();
        while (!worker.activity.offer(task.id));
        tasks.push({ id: task.id, closure: packet?.data, shelf, argument });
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
      this.#shelf.length = 0;
      for (const task of this.toArray().slice(-tasks.length)) {
        this.remove(task);
        worker.activity.revoke(task.id, false);
        task.fail(error);
      }
    }
  }

  #shelve(capture: Capture): number | undefined {
    if (!isConstant(capture)) return undefined;
    const place = this.#shelved++ % SHELF_SIZE;
    this.#shelf[place] = capture;
    return place;
  }

  /** Takes out the task that the worker has finished, if it is still wanted. */
  finish(id: number, now: number): ComputeTask | undefined {
    const quick = now - this.#movedAt < QUICK_MS;
    this.#width = quick ? Math.min(this.#width * 2, WIDEST) : Math.max(this.#width / 2, 2);
    this.#movedAt = now;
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
  giveBack(queue: List<ComputeTask>, keep: number): void {
    for (let task = this.last; task && this.size > keep;) {
      const { previous } = task;
      if (task.assignment.pinned === undefined) {
        if (!this.worker.activity.revoke(task.id, false)) return;
        queue.prepend(task);
      }
      task = previous;
    }
  }
}
