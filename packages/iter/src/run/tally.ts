import { has, Trait, type Flow } from '../flow/flow.js';
import type { Progress, ThreadReport } from '../settings.js';

const PROGRESS_INTERVAL_MS = 50;

/** The last progress of each run. Where the total is unknown, nothing else shows that it is. */
export const finalProgress = new WeakSet<Progress>();

/** How many items the user's sources hold, where that is known. */
export function sourceCount(flow: Flow): number | undefined {
  let leaf = flow;
  while (leaf.inputs[0]) leaf = leaf.inputs[0];
  const { source } = leaf;
  if (source?.kind === 'stream' && source.upstream.length > 0) {
    const counts = source.upstream.map(sourceCount);
    return counts.reduce((sum, count) =>
      sum === undefined || count === undefined ? undefined : sum + count,
    );
  }
  const count = has(leaf, Trait.Streamed) ? leaf.count : flow.positions;
  return count === undefined || count === Infinity ? undefined : Math.min(count, flow.positions);
}

/** Counts a run's work, for `onProgress` and `onReport`. */
export class Tally {
  readonly #threads: { -readonly [K in keyof ThreadReport]: ThreadReport[K] }[] = [];
  #done = 0;
  #toldAt = -Infinity;

  constructor(
    private readonly callerWorks: boolean,
    private readonly total: number | undefined,
    private readonly onProgress: ((progress: Progress) => void) | undefined,
  ) {
    if (callerWorks) this.add(0, 0, 0, 0);
  }

  /** The threads that did something, and the caller if it could have. */
  get threads(): ThreadReport[] {
    return this.#threads.filter(({ isCaller, busyMs, chunks }) => isCaller || busyMs + chunks > 0);
  }

  add(index: number, chunks: number, items: number, busyMs: number): void {
    const isCaller = this.callerWorks && index === 0;
    const thread = (this.#threads[index] ??= { index, isCaller, chunks: 0, items: 0, busyMs: 0 });
    thread.chunks += chunks;
    thread.items += items;
    thread.busyMs += busyMs;
    this.#done += items;
  }

  /** Tells the user how far the run is, unless they have just been told. */
  tell(now: number): void {
    if (this.#done === 0 || now - this.#toldAt < PROGRESS_INTERVAL_MS) return;
    this.#toldAt = now;
    this.onProgress?.({ done: this.#done, total: this.total });
  }

  tellFinal(): void {
    const progress = { done: this.#done, total: this.total };
    finalProgress.add(progress);
    this.onProgress?.(progress);
  }
}
