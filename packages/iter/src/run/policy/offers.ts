import { LONGEST_LIST } from './chunk-rules.js';

/** What decides the size and the number of a worker's offers. Times are for one position. */
export interface OfferFacts {
  readonly remaining: number;
  readonly threads: number;
  /** What a thread would pull for itself. */
  readonly chunkSize: number;
  /** Whether the user's settings allow another size than that. */
  readonly isAdjustable: boolean;
  readonly maxLen: number;
  readonly workMs: number | undefined;
  readonly sendMs: number;
  /** False if an offer is only a range of positions. */
  readonly carriesItems: boolean;
  /** How many blocks a thread may have pending. */
  readonly maxPending: number;
  /** Whether the caller works too, and can take an offer back to run it. */
  readonly canRevoke: boolean;
}

/** The longest that encoding one offer should hold the caller. */
const ENCODE_MS = 0.5;
/** An offer costs the caller two messages. Each must last until it has served all other workers. */
const LEAST_MS_PER_THREAD = 0.03;

export function offerSize(facts: OfferFacts): number {
  const { chunkSize, sendMs, carriesItems, maxPending, remaining, threads } = facts;
  if (!facts.isAdjustable) return chunkSize;
  const least = Math.floor((threads * LEAST_MS_PER_THREAD) / (facts.workMs || Infinity));
  const longest = carriesItems ? LONGEST_LIST : Infinity;
  const movable = Math.min(
    Math.max(chunkSize, Math.min(least, facts.maxLen)),
    Math.ceil(ENCODE_MS / sendMs),
    longest,
  );
  // Awaited items overlap only if a worker has enough of them at once.
  return Math.max(movable, Math.min(maxPending, Math.ceil(remaining / threads)));
}

/** How many offers a worker should have, to last until the caller next hears from it. */
const DEPTH_BESIDE_CALLER = 6;
const DEPTH = 3;
/** An offer this long covers the round trip for the next, and a second might be run sooner elsewhere. */
const LONG_OFFER_MS = 8;

/** How many positions a worker should have waiting, in offers of `size`. */
export function positionsAhead(facts: OfferFacts, size: number, isReady: boolean): number {
  const isLong = (facts.workMs ?? Infinity) * size >= LONG_OFFER_MS;
  if (!facts.canRevoke) return size * (isLong && facts.maxPending === 1 ? 1 : DEPTH);
  // The caller would be done with short offers long before a new thread could start on them.
  return isReady || isLong ? size * DEPTH_BESIDE_CALLER : 0;
}
