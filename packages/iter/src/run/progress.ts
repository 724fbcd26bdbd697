import { has, Trait, type Flow } from '../flow/flow.js';
import type { Progress, ThreadReport } from '../settings.js';
import type { Piece } from '../thread/piece.js';

const PROGRESS_INTERVAL_MS = 50;

/** The last progress of each run. Where the total is unknown, nothing else shows that it is. */
export const finalProgress = new WeakSet<Progress>();

/** How many items the user's sources hold, where that is known. */
function sourceCount(flow: Flow): number | undefined {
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

type Share = { -readonly [K in keyof ThreadReport]: ThreadReport[K] };

/** Counts a run's work, for `onProgress` and `onReport`. */
export class ProgressTracker {
  /** How many items were computed with SIMD. */
  simdItems = 0;
  readonly #threads: Share[] = [];
  readonly #total: number | undefined;
  #done = 0;
  #notifiedAt = -Infinity;

  constructor(
    private readonly callerIndex: number,
    flow: Flow,
    private readonly onProgress: ((progress: Progress) => void) | undefined,
  ) {
    this.#total = sourceCount(flow);
    if (callerIndex === 0) this.#shareOf(0);
  }

  /** The threads that did something, and the caller if it could have. */
  get threads(): ThreadReport[] {
    return this.#threads.filter(({ isCaller, busyMs, chunks }) => isCaller || busyMs + chunks > 0);
  }

  addItems(threadIndex: number, { items, simdItems }: Piece): void {
    this.simdItems += simdItems;
    this.#shareOf(threadIndex).items += items;
    this.#done += items;
  }

  /** Counts items that a worker has run as well as the caller. */
  addRepeated(threadIndex: number, { items }: Piece): void {
    this.#shareOf(threadIndex).items += items;
    this.addWork(threadIndex, 1, 0);
  }

  addWork(threadIndex: number, chunks: number, busyMs: number): void {
    const share = this.#shareOf(threadIndex);
    share.chunks += chunks;
    share.busyMs += busyMs;
  }

  /** Tells the user how far the run is, unless they have just been told. */
  notify(now: number): void {
    if (this.#done === 0 || now - this.#notifiedAt < PROGRESS_INTERVAL_MS) return;
    this.#notifiedAt = now;
    this.onProgress?.({ done: this.#done, total: this.#total });
  }

  notifyFinal(): void {
    const progress = { done: this.#done, total: this.#total };
    finalProgress.add(progress);
    this.onProgress?.(progress);
  }

  #shareOf(index: number): Share {
    const isCaller = index === this.callerIndex;
    return (this.#threads[index] ??= { index, isCaller, chunks: 0, items: 0, busyMs: 0 });
  }
}
