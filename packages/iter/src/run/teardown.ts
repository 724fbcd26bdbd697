import { endByThrow, type End } from '../flow/stream.js';
import type { Platform } from '../platform.js';
import type { RunCallbacks } from './callbacks.js';
import type { Teardown } from './dispatch/backend.js';

/** How long a thread may stay in an unwanted item, before the run ends without its teardown. */
const PATIENCE_MS = 4000;

/** The wait for every thread of a run to tear down its `using` states. */
export class RunTeardown {
  readonly #cancels: (() => void)[] = [];
  #failure: End | undefined;
  #isOver = false;

  /** @param onEnd - Called once, with the first failure of a teardown. */
  constructor(
    private readonly callbacks: RunCallbacks,
    private readonly delay: Platform['delay'],
    private readonly onEnd: (failure: End | undefined) => void,
  ) {}

  /** `isAbrupt` says that a callback may be running on this thread right now. */
  start(workers: readonly Teardown[], isAbrupt: boolean): void {
    const { ownStates, thread } = this.callbacks;
    const mustWait = isAbrupt || thread.pendingBlocks.size > 0;
    const closing = mustWait ? undefined : ownStates?.close();
    if (!mustWait && !closing && workers.length === 0) return this.#end();
    const patience = new Promise<true>((resolve) => this.#after(PATIENCE_MS, () => resolve(true)));
    const own = Promise.resolve()
      .then(() => Promise.race([Promise.all(thread.pendingBlocks), patience]))
      .then(() => ownStates?.close());
    const others = workers.map(async ({ begun, ended }) => {
      const isStuck = await Promise.race([begun, patience]);
      if (!isStuck) await ended.catch((error) => (this.#failure ??= endByThrow(error)));
    });
    void Promise.all([own, ...others]).then(() => this.#end());
  }

  /** Waits for no thread beyond `ms` from now. */
  limit(ms: number): void {
    if (!this.#isOver) this.#after(ms, () => this.#end());
  }

  #after(ms: number, action: () => void): void {
    this.#cancels.push(this.delay(ms, action));
  }

  #end(): void {
    if (this.#isOver) return;
    this.#isOver = true;
    for (const cancel of this.#cancels) cancel();
    const { ownStates } = this.callbacks;
    void ownStates?.close();
    this.onEnd(ownStates?.failure ?? this.#failure);
  }
}
