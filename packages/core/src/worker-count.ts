/** What is known of the work that is left, and of the cost of sharing it. Times are in milliseconds. */
export interface WorkEstimate {
  /** Positions not yet started. */
  readonly remaining: number;
  /** The work on one position. */
  readonly workMs: number;
  /** The caller's time to send one position to a worker and to take its result. */
  readonly moveMs: number;
  /** The caller's time to send one worker the callbacks and what they capture. */
  readonly setupMs: number;
  /** The most workers that may be used. */
  readonly maxWorkers: number;
  /** How many workers are running already. */
  readonly startedWorkers: number;
  /** Time spent alone that a running worker would have shared, in earlier runs of the same work. */
  readonly missedMs: number;
  /** A worker's time to load the packages that the work uses, be it running or not. Default 0. */
  readonly loadMs?: number;
  /** How many times too long `workMs` may be, since V8 has yet to compile the code. Default 1. */
  readonly coldness?: number;
}

/** How many workers pay off, and what keeps the number from being higher. */
export interface WorkerCount {
  readonly workers: number;
  readonly limitedBy: 'work' | 'move' | 'start' | 'limit';
}

/** Waking a running worker and hearing back from it. */
const WAKE_MS = 0.25;
/** The work that justifies starting a thread: the time until it is of use, and twice its cost to the caller. */
const START_MS = 100;
/** Further threads start at the same time, and each needs only this much more work. */
const MORE_START_MS = 25;
/** Objects cross many times slower until V8 has compiled the codec, on the caller and on the worker. */
const COLD_CODEC_MS = 250;
const COLD_MOVES = 50;
/** Moving a position takes this long if it holds an object. */
const OBJECT_MOVE_MS = 1e-4;
/** Work that has come before is likely to come again, and will then find the thread running. */
const REPEATS = 4;

/** Above this ratio of moving to working, the gain is too small to risk a wrong estimate. */
const MAX_MOVE_RATIO = 0.6;

/** Whether a position that takes `workMs` is worth `moveMs` of the caller's time to send away. */
export const movingPays = (workMs: number, moveMs: number): boolean =>
  moveMs <= workMs * MAX_MOVE_RATIO;

/** Decides how many workers should help a caller that has timed some of the work. */
export function workersThatPay(estimate: WorkEstimate): WorkerCount {
  const { remaining, workMs, moveMs, setupMs, maxWorkers, startedWorkers, missedMs } = estimate;
  const { loadMs = 0, coldness = 1 } = estimate;
  if (!movingPays(workMs, moveMs)) return { workers: 0, limitedBy: 'move' };
  const movableMs = remaining * (workMs - moveMs);
  // Slow items are few, and the codec then has little to do.
  const codecMs =
    moveMs < OBJECT_MOVE_MS ? 0 : Math.min(COLD_CODEC_MS, remaining * moveMs * COLD_MOVES);
  const startMs = START_MS + (startedWorkers === 0 ? codecMs : 0);
  for (let workers = 0; workers < maxWorkers; workers++) {
    // One more thread takes the time from 1/n to 1/(n+1) of the whole.
    const gainMs = movableMs / ((workers + 1) * (workers + 2));
    if (workers >= remaining || gainMs < WAKE_MS + setupMs) return { workers, limitedBy: 'work' };
    // The caller moves all the data, and could not keep one more busy for half of the time.
    if ((workers + 0.5) * moveMs > workMs + moveMs) return { workers, limitedBy: 'move' };
    const isStarted = workers < startedWorkers;
    const sharedMs = movableMs / coldness + missedMs * REPEATS - loadMs - (isStarted ? 0 : startMs);
    if (sharedMs < (isStarted ? 0 : workers * MORE_START_MS)) {
      return { workers, limitedBy: 'start' };
    }
  }
  return { workers: maxWorkers, limitedBy: 'limit' };
}

/** How many threads may be started on a guess. */
const MAX_GUESSED_STARTS = 3;

/**
 * How many workers to use before any item is timed. With few items, timing one on the caller
 * would cost a large part of the run if they are slow. `remaining` is undefined when unknown.
 */
export function workersBeforeTiming(
  remaining: number | undefined,
  maxWorkers: number,
  startedWorkers: number,
): number {
  if (remaining !== undefined && remaining > 4 * (maxWorkers + 1)) return 0;
  return Math.min(remaining ?? Infinity, maxWorkers, Math.max(startedWorkers, MAX_GUESSED_STARTS));
}
