import type { Crew, CrewListener } from '../owner/crew.js';
import type { Loss, WorkerHandle } from '../owner/worker-handle.js';
import type { PoolPlatform } from '../platform.js';
import type { TaskMessage } from '../protocol.js';
import type { ComputeTask, Venue } from './compute-task.js';
import { Lane, STALL_MS } from './lane.js';
import { List } from './list.js';

/** How often a thing may go wrong for no task's fault before the tasks that wait are given up. */
const TRIES = 3;

/** Hands tasks to workers, oldest first, and moves those that wait behind something slow. */
export class Dispatcher implements Venue, CrewListener {
  readonly #crew: Crew;
  readonly #threads: number;
  readonly #after: PoolPlatform['after'];
  readonly #queue = new List<ComputeTask>();
  readonly #pinned = new Map<number, List<ComputeTask>>();
  readonly #lanes = new Map<WorkerHandle, Lane>();
  #failedStarts = 0;
  #recheckDue = false;
  #pumpDue = false;

  constructor(crew: Crew, threads: number, after: PoolPlatform['after']) {
    this.#crew = crew;
    this.#threads = threads;
    this.#after = after;
  }

  get queued(): number {
    let count = this.#queue.size;
    for (const list of this.#pinned.values()) count += list.size;
    for (const lane of this.#lanes.values()) {
      count += lane.toArray().filter((task) => lane.isWaiting(task)).length;
    }
    return count;
  }

  submit(task: ComputeTask): void {
    const queue = this.#queueOf(task);
    queue.append(task);
    // Tasks that are waiting already show that no worker has room, or that a pump is due.
    if (queue.size === 1) this.#pump();
  }

  withdraw(task: ComputeTask): void {
    const { list } = task;
    if (list === undefined) return;
    list.remove(task);
    if (list instanceof Lane) {
      if (list.worker.activity.revoke(task.id, false)) list.worker.watchdog.doubt();
      else list.worker.abandon(task.id);
    }
    // Not at once: the tasks behind it may be about to be cancelled too.
    this.#pumpSoon();
  }

  freed(): void {
    if (this.#lanes.size > 0) this.#pumpSoon();
  }

  task(worker: WorkerHandle, message: TaskMessage): void {
    const lane = this.#laneOf(worker);
    if (message.kind === 'spawn') {
      return lane.find(message.id)?.assignment.nursery?.adopt(message.closure);
    }
    this.#failedStarts = 0;
    const task = lane.finish(message.id, performance.now());
    task?.receive(message.ok, message.body);
    // A scope must hear of a failure before more of its tasks are handed out.
    if (message.ok) this.#pump();
    else this.#pumpSoon();
  }

  lost(worker: WorkerHandle, { error, kind, certain, explained }: Loss): void {
    const started = kind !== 'failed to start';
    const lane = this.#laneOf(worker);
    for (let task; (task = lane.last);) {
      lane.remove(task);
      const unstarted = worker.activity.revoke(task.id, certain);
      // Merely receiving a task can kill a worker, by its size.
      if (started && unstarted && (explained || ++task.mishaps < TRIES)) {
        this.#queueOf(task).prepend(task);
      } else task.fail(error);
    }
    if (!started && ++this.#failedStarts >= TRIES && !this.#crew.workers.some((w) => w?.ready)) {
      for (const queue of [this.#queue, ...this.#pinned.values()]) {
        while (queue.first) queue.first.fail(error);
      }
    }
    this.#pumpSoon();
  }

  retired(worker: WorkerHandle): void {
    this.#lanes.delete(worker);
  }

  #queueOf({ assignment: { pinned } }: ComputeTask): List<ComputeTask> {
    if (pinned === undefined) return this.#queue;
    const queue = this.#pinned.get(pinned) ?? new List();
    this.#pinned.set(pinned, queue);
    return queue;
  }

  #laneOf(worker: WorkerHandle): Lane {
    let lane = this.#lanes.get(worker);
    if (lane === undefined) this.#lanes.set(worker, (lane = new Lane(worker)));
    return lane;
  }

  #pumpSoon(): void {
    if (this.#pumpDue) return;
    this.#pumpDue = true;
    void Promise.resolve().then(() => {
      this.#pumpDue = false;
      this.#pump();
    });
  }

  readonly #isFree = (worker: WorkerHandle): boolean => {
    const lane = this.#laneOf(worker);
    return lane.size === 0 && !lane.unresponsive;
  };

  #pump(): void {
    const now = performance.now();
    const queue = this.#queue;
    for (const [index, pinned] of this.#pinned) {
      if (pinned.size === 0) this.#pinned.delete(index);
      else this.#laneOf(this.#crew.at(index)).fill(pinned, Infinity, now);
    }
    this.#rebalance(now);
    for (let worker; queue.size > 0 && (worker = this.#crew.leastBusy(this.#isFree));) {
      this.#laneOf(worker).fill(queue, queue.size / this.#threads, now);
    }
    for (const lane of this.#lanes.values()) {
      // A worker with a pinned task due must be let run dry.
      if (queue.size > 0 && lane.isLow(now) && !this.#pinned.get(lane.worker.index)?.size) {
        lane.fill(queue, queue.size / this.#threads, now);
      }
      if (!this.#recheckDue && this.#threads > 1 && lane.isWaiting(lane.last)) this.#recheck();
    }
  }

  /** Takes back tasks that another worker could start sooner. */
  #rebalance(now: number): void {
    let flowing = false;
    let idle = false;
    for (const worker of this.#crew.workers) {
      const lane = worker && this.#laneOf(worker);
      if (!lane?.isFlowing(now)) continue;
      flowing = true;
      idle ||= lane.size === 0;
    }
    if (!flowing) return;
    for (const lane of this.#lanes.values()) {
      if (lane.isStalled(now)) {
        const first = lane.first as ComputeTask;
        lane.giveBack(this.#queue, 0);
        if (lane.size > 0) continue;
        first.moves++;
        this.#avoid(lane);
      } else if (idle && this.#queue.size === 0) {
        lane.giveBack(this.#queue, Math.ceil(lane.size / 2));
      }
    }
  }

  /** The worker is starting, or is deep in a pipeline's item. */
  #avoid(lane: Lane): void {
    lane.unresponsive = true;
    void lane.worker.ping().then(() => {
      lane.unresponsive = false;
      this.#pump();
    });
  }

  /** A lane stalls without any event, so the dispatcher has to look. */
  #recheck(): void {
    this.#recheckDue = true;
    this.#after(2 * STALL_MS, () => {
      this.#recheckDue = false;
      this.#pump();
    });
  }
}
