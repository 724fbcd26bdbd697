import type { Capture } from '@pariter/transfer';
import type { TaskTable } from '../owner/task-table.js';
import type { AsyncSnapshot } from '../platform.js';
import type { TaskArgument } from '../protocol.js';
import type { Scope, Task, TaskOptions } from '../types.js';
import { AcceptedTask } from './accepted-task.js';

/** What a task is to do. */
export interface TaskSpec {
  readonly capture: Capture;
  readonly argument: TaskArgument;
  /** The index of the only worker that may run it. */
  readonly pinned?: number | undefined;
  readonly options?: TaskOptions | undefined;
  /** The async context of the call, for the `onCaller` functions that it reaches. */
  readonly context?: AsyncSnapshot | undefined;
  /** Where the tasks that it spawns go. */
  readonly spawner?: ChildSpawner | undefined;
}

/** Takes the tasks that one task of a scope spawns. */
export interface ChildSpawner {
  /** The task's argument, if it runs on the calling thread. */
  localScope(): Scope;
  /** A closure that the task packed on its worker. */
  spawnPacked(closure: unknown): void;
}

/** Somewhere to run tasks. */
export interface TaskExecutor {
  /** How many tasks have not started. */
  readonly queued: number;
  submit(task: ComputeTask): void;
  /** The task is settled. If it is waiting or running, it must stop. */
  withdraw(task: ComputeTask): void;
}

/** A closure on its way to a worker, or running there. */
export class ComputeTask extends AcceptedTask<unknown> {
  /** Its id on the worker that it was last offered to. */
  id = 0;
  /** How many workers died for no known reason while it waited on them. */
  unexplainedLosses = 0;
  /** How often it was taken back from a worker that was slow to start it. */
  moves = 0;
  readonly spec: TaskSpec;
  readonly #executor: TaskExecutor;

  /** Accepts a task, and submits it to `executor` once its capture is ready. */
  static start(spec: TaskSpec, taskTable: TaskTable, executor: TaskExecutor): Task<unknown> {
    const task = new ComputeTask(spec, taskTable, executor);
    task.#submit();
    return task.promise;
  }

  private constructor(spec: TaskSpec, taskTable: TaskTable, executor: TaskExecutor) {
    super(taskTable, 'compute', spec.options ?? {});
    this.spec = spec;
    this.#executor = executor;
  }

  #submit(): void {
    const { ready } = this.spec.capture;
    if (ready === undefined) return this.#executor.submit(this);
    ready.then(
      () => this.settled || this.#executor.submit(this),
      (error: unknown) => this.fail(error),
    );
  }

  /** Settles with what the worker sent. */
  receive(ok: boolean, data: unknown): void {
    const { wire } = this.spec.capture;
    try {
      const loading = wire.prepare(data);
      if (loading === undefined) return this.#settleWith(ok, wire.decode(data));
      loading
        .then(() => this.#settleWith(ok, wire.decode(data)))
        .catch((error) => this.fail(error));
    } catch (error) {
      this.fail(error);
    }
  }

  protected release(): void {
    this.#executor.withdraw(this);
    this.taskTable.remove(this);
  }

  #settleWith(ok: boolean, value: unknown): void {
    if (ok) this.complete(value);
    else this.fail(value);
  }
}
