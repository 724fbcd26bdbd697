import type { PoolPlatform } from '../platform.js';
import type { ComputeTask, TaskExecutor } from './compute-task.js';
import { PriorityQueue } from './task-queue.js';

/** Makes the real executor for the first task, once the platform knows where tasks can run. */
export class DeferredTaskExecutor implements TaskExecutor {
  readonly #platform: PoolPlatform;
  readonly #choose: () => TaskExecutor;
  readonly #waiting = new PriorityQueue<ComputeTask>();
  #executor: TaskExecutor | undefined;

  constructor(platform: PoolPlatform, choose: () => TaskExecutor) {
    this.#platform = platform;
    this.#choose = choose;
  }

  get queued(): number {
    return this.#executor?.queued ?? this.#waiting.size;
  }

  submit(task: ComputeTask): void {
    if (this.#executor) return this.#executor.submit(task);
    this.#waiting.append(task);
    const loading = this.#platform.ready?.();
    if (!loading) return this.#open();
    loading.then(() => this.#open()).catch((error: unknown) => task.fail(error));
  }

  withdraw(task: ComputeTask): void {
    if (task.queue === this.#waiting) this.#waiting.remove(task);
    else this.#executor?.withdraw(task);
  }

  #open(): void {
    const executor = (this.#executor ??= this.#choose());
    for (let task; (task = this.#waiting.first); executor.submit(task)) this.#waiting.remove(task);
  }
}
