import type { RecycleLimits } from '../options.js';
import type { PoolChannel } from './pool-channel.js';

/** Tells the pool when this worker has reached a limit of `recycleAfter`. */
export class RecycleCheck {
  /** Once it is set, the worker starts no further task. */
  isDue = false;
  #started = 0;

  constructor(
    private readonly limits: RecycleLimits | undefined,
    private readonly channel: PoolChannel,
    private readonly usedHeapBytes: (() => number) | undefined,
  ) {}

  /** A task or a job has begun. */
  noteStart(): void {
    if (++this.#started === this.limits?.tasks) this.#report();
  }

  /** One has ended. */
  noteEnd(): void {
    const heapMb = this.limits?.heapMb;
    if (heapMb !== undefined && (this.usedHeapBytes?.() ?? 0) > heapMb * 2 ** 20) this.#report();
  }

  #report(): void {
    if (!this.isDue) this.channel.post({ kind: 'recycle' });
    this.isDue = true;
  }
}
