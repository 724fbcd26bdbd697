import type { WorkerSet, WorkerSetListener } from '../owner/worker-set.js';
import type { WorkerLoss, WorkerHandle } from '../owner/worker-handle.js';
import type { PoolPlatform } from '../platform.js';
import type { TaskMessage } from '../protocol.js';
import type { ComputeTask, TaskExecutor } from './compute-task.js';
import { OfferQueue, STALL_MS } from './offer-queue.js';
import { PriorityQueue } from './task-queue.js';

/** How many failed starts, or unexplained crashes, it takes before waiting tasks fail. */
const MAX_ATTEMPTS = 3;

/** Sends tasks to workers, by priority and then by age, and moves those that wait behind something slow. */
export class WorkerTaskExecutor implements TaskExecutor, WorkerSetListener {
  readonly #workers: WorkerSet;
  readonly #threads: number;
  readonly #platform: PoolPlatform;
  readonly #queue = new PriorityQueue<ComputeTask>();
  readonly #pinned = new Map<number, PriorityQueue<ComputeTask>>();
  readonly #offerQueues = new Map<WorkerHandle, OfferQueue>();
  #failedStarts = 0;
  #recheckDue = false;
  #dispatchDue = false;

  constructor(workers: WorkerSet, threads: number, platform: PoolPlatform) {
    this.#workers = workers;
    this.#threads = threads;
    this.#platform = platform;
  }

  get queued(): number {
    let count = this.#queue.size;
    for (const queue of this.#pinned.values()) count += queue.size;
    for (const offers of this.#offerQueues.values()) {
      count += offers.toArray().filter((task) => offers.isWaiting(task)).length;
    }
    return count;
  }

  submit(task: ComputeTask): void {
    const queue = this.#waitingQueueOf(task);
    queue.append(task);
    // Tasks that are ahead of it show that no worker has room, or that a dispatch is due.
    if (queue.first !== task) return;
    for (const offers of this.#offerQueues.values()) {
      // A worker's first task counts as started.
      this.#takeBack(
        offers,
        (offered) => offered.previous !== undefined && offered.priority < task.priority,
      );
    }
    this.#dispatch();
  }

  recycling(worker: WorkerHandle): void {
    this.#takeBack(this.#offersOf(worker), () => true);
    this.#dispatchSoon();
  }

  /** Returns a worker's last tasks to where they waited, as far as they are unstarted and `isWanted`. */
  #takeBack(offers: OfferQueue, isWanted: (task: ComputeTask) => boolean): void {
    const { status, isRecycling } = offers.worker;
    for (let task; (task = offers.last) && isWanted(task) && status.revoke(task.id, isRecycling);) {
      this.#waitingQueueOf(task).prepend(task);
    }
  }

  withdraw(task: ComputeTask): void {
    const { queue } = task;
    if (queue === undefined) return;
    queue.remove(task);
    if (queue instanceof OfferQueue) {
      if (queue.worker.status.revoke(task.id, false)) queue.worker.watchdog.watchUntilAnswer();
      else queue.worker.abandon(task.id);
    }
    // Not at once: the tasks behind it may be about to be cancelled too.
    this.#dispatchSoon();
  }

  available(): void {
    if (this.#offerQueues.size > 0) this.#dispatchSoon();
  }

  taskMessage(worker: WorkerHandle, message: TaskMessage): void {
    const offers = this.#offersOf(worker);
    if (message.kind === 'started')
      return offers.find(message.id)?.startTimer(this.#platform.delay);
    if (message.kind === 'spawn') {
      return offers.find(message.id)?.spec.spawner?.spawnPacked(message.closure);
    }
    this.#failedStarts = 0;
    const task = offers.finish(message.id, performance.now());
    task?.receive(message.ok, message.body);
    // A scope must learn of a failure before more of its tasks are offered.
    if (message.ok) this.#dispatch();
    else this.#dispatchSoon();
  }

  lost(worker: WorkerHandle, { error, kind, certain, explained }: WorkerLoss): void {
    const started = kind !== 'failed to start';
    const offers = this.#offersOf(worker);
    for (let task; (task = offers.last);) {
      offers.remove(task);
      const unstarted = worker.status.revoke(task.id, certain);
      // Merely receiving a task can kill a worker, by its size.
      if (started && unstarted && (explained || ++task.unexplainedLosses < MAX_ATTEMPTS)) {
        this.#waitingQueueOf(task).prepend(task);
      } else task.fail(error);
    }
    if (
      !started &&
      ++this.#failedStarts >= MAX_ATTEMPTS &&
      !this.#workers.byIndex.some((w) => w?.ready)
    ) {
      for (const queue of [this.#queue, ...this.#pinned.values()]) {
        while (queue.first) queue.first.fail(error);
      }
    }
    this.#dispatchSoon();
  }

  removed(worker: WorkerHandle): void {
    this.#offerQueues.delete(worker);
  }

  #waitingQueueOf({ spec: { pinned } }: ComputeTask): PriorityQueue<ComputeTask> {
    if (pinned === undefined) return this.#queue;
    const queue = this.#pinned.get(pinned) ?? new PriorityQueue<ComputeTask>();
    this.#pinned.set(pinned, queue);
    return queue;
  }

  #offersOf(worker: WorkerHandle): OfferQueue {
    let offers = this.#offerQueues.get(worker);
    if (offers === undefined) this.#offerQueues.set(worker, (offers = new OfferQueue(worker)));
    return offers;
  }

  #dispatchSoon(): void {
    if (this.#dispatchDue) return;
    this.#dispatchDue = true;
    void Promise.resolve().then(() => {
      this.#dispatchDue = false;
      this.#dispatch();
    });
  }

  readonly #isFree = (worker: WorkerHandle): boolean => {
    const offers = this.#offersOf(worker);
    return offers.size === 0 && !offers.unresponsive;
  };

  #dispatch(): void {
    const now = performance.now();
    const queue = this.#queue;
    for (const [index, pinned] of this.#pinned) {
      if (pinned.size === 0) this.#pinned.delete(index);
      else this.#fill(this.#offersOf(this.#workers.at(index)), now);
    }
    this.#rebalance(now);
    for (let worker; queue.size > 0 && (worker = this.#workers.leastBusy(this.#isFree));) {
      this.#fill(this.#offersOf(worker), now);
    }
    for (const offers of this.#offerQueues.values()) {
      // A worker with a pinned task due gets nothing more, so that its queue empties.
      const isPinnedDue = this.#pinned.get(offers.worker.index)?.size && !offers.worker.isRecycling;
      if (isPinnedDue ? offers.size === 0 : queue.size > 0 && offers.isLow(now))
        this.#fill(offers, now);
      if (!this.#recheckDue && this.#threads > 1 && offers.isWaiting(offers.last)) this.#recheck();
    }
  }

  /** Offers the worker its pinned tasks or its share of the others, whichever have priority. */
  #fill(offers: OfferQueue, now: number): void {
    const [queue, pinned] = [this.#queue, this.#pinned.get(offers.worker.index)];
    const [own, other] = [pinned?.first?.priority, queue.first?.priority];
    if (pinned?.size && own! >= (other ?? -Infinity)) offers.fill(pinned, Infinity, now, other);
    else offers.fill(queue, queue.size / this.#threads, now, own);
  }

  /** Takes back tasks that another worker could start sooner. */
  #rebalance(now: number): void {
    let anyCanStart = false;
    let idle = false;
    for (const worker of this.#workers.byIndex) {
      const offers = worker && this.#offersOf(worker);
      if (!offers?.canStartSoon(now)) continue;
      anyCanStart = true;
      idle ||= offers.size === 0;
    }
    if (!anyCanStart) return;
    for (const offers of this.#offerQueues.values()) {
      if (offers.isStalled(now)) {
        const first = offers.first as ComputeTask;
        offers.revokeInto(this.#queue, 0);
        if (offers.size > 0) continue;
        first.moves++;
        this.#skipUntilAnswer(offers);
      } else if (idle && this.#queue.size === 0) {
        offers.revokeInto(this.#queue, Math.ceil(offers.size / 2));
      }
    }
  }

  /** The worker is starting, or is deep in a pipeline's item. */
  #skipUntilAnswer(offers: OfferQueue): void {
    offers.unresponsive = true;
    void offers.worker.ping().then(() => {
      offers.unresponsive = false;
      this.#dispatch();
    });
  }

  /** An offer queue stalls without any event, so a timer checks for that. */
  #recheck(): void {
    this.#recheckDue = true;
    this.#platform.after(2 * STALL_MS, () => {
      this.#recheckDue = false;
      this.#dispatch();
    });
  }
}
