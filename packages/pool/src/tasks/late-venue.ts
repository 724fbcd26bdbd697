import type { PoolPlatform } from '../platform.js';
import type { ComputeTask, Venue } from './compute-task.js';
import { List } from './list.js';

/** Holds tasks until the platform is ready, since only then is it known where they can run. */
export class LateVenue implements Venue {
  readonly #platform: PoolPlatform;
  readonly #choose: () => Venue;
  readonly #held = new List<ComputeTask>();
  #venue: Venue | undefined;

  constructor(platform: PoolPlatform, choose: () => Venue) {
    this.#platform = platform;
    this.#choose = choose;
  }

  get queued(): number {
    return this.#venue?.queued ?? this.#held.size;
  }

  submit(task: ComputeTask): void {
    if (this.#venue) return this.#venue.submit(task);
    this.#held.append(task);
    const loading = this.#platform.ready?.();
    if (!loading) return this.#open();
    loading.then(() => this.#open()).catch((error: unknown) => task.fail(error));
  }

  withdraw(task: ComputeTask): void {
    if (task.list === this.#held) this.#held.remove(task);
    else this.#venue?.withdraw(task);
  }

  #open(): void {
    const venue = (this.#venue ??= this.#choose());
    for (let task; (task = this.#held.first); venue.submit(task)) this.#held.remove(task);
  }
}
