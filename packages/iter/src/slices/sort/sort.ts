import { ChunkSize, withChunkSize } from '@pariter/core';
import { infallible } from '@pariter/fallible';
import { map } from '../../adaptors/map.js';
import type { BoundCallback } from '../../flow/callback.js';
import type { Flow } from '../../flow/flow.js';
import { END } from '../../flow/stream.js';
import { transformed, type Batches } from '../../flow/transform.js';
import { execute } from '../../run/execute.js';
import type { Settings } from '../../settings.js';
import { discard } from '../../sinks/effects.js';
import { arrayFlow } from '../../sources/array.js';
import { isTypedArray } from '../../typed-arrays.js';
import type { Slice } from '../sub-array.js';
import { BucketLayout } from './layout.js';
import type { Numbers } from './number-kernels.js';
import { Rounds, stepsFlow } from './rounds.js';
import { comparedKeys, numberKeys, sortItems } from './sort-items.js';
import { sortNumbers } from './sort-numbers.js';

/** What decides the order. With neither, it is the items' own. */
export interface SortOrder {
  readonly compare?: BoundCallback;
  readonly keyOf?: BoundCallback;
}

/** Steps of these sizes fit the processor's cache, and take a millisecond or two. */
const NUMBERS_PER_STEP = 2 ** 16;
const COMPARED_PER_STEP = 2 ** 13;
/** A comparator may be slow, so a shorter array gets this many steps, if they are not tiny. */
const LEAST_STEPS = 32;
const LEAST_COMPARED = 2 ** 10;
/** The part of a sort by key that progress ascribes to making the keys. */
const KEYS_SHARE = 1 / 3;

/**
 * Sorts `slice`. All its rounds belong to one run, so that they share one reading of the captured
 * variables, one set of workers and one report.
 */
export async function sort<S extends Slice>(
  slice: S,
  { compare, keyOf }: SortOrder,
  settings: Settings,
): Promise<S> {
  const total = slice.length;
  const keys = keyOf && map(arrayFlow(slice), keyOf);
  let share = 0;
  let isDone = false;
  let rounds: Rounds | undefined;
  const flow = transformed(
    [keys ?? stepsFlow('order', [], 0, compare)],
    undefined,
    function* (transform) {
      rounds = new Rounds(transform, compare, (part) => (share += part));
      yield* sortIn(rounds, slice, keys, compare, settings);
      isDone = true;
      return END;
    },
  );

  // The run's items are steps, but the user's sizes and progress are in items of the array.
  const { onProgress } = settings;
  const done = () => (isDone ? total : Math.floor(Math.min(share, 1) * total));
  const stepSettings: Settings = {
    ...settings,
    params: withChunkSize(settings.params, ChunkSize.Auto),
    minLen: undefined,
    maxLen: undefined,
    blocks: undefined,
    onProgress: onProgress && (() => onProgress({ done: done(), total })),
  };
  try {
    await execute(() => [flow, discard], stepSettings, infallible);
    return slice;
  } finally {
    if (!isDone) rounds?.undo?.();
  }
}

function* sortIn(
  rounds: Rounds,
  slice: Slice,
  keysFlow: Flow | undefined,
  compare: BoundCallback | undefined,
  settings: Settings,
): Batches<void> {
  const found: unknown[] = [];
  if (keysFlow) yield* rounds.read(keysFlow, KEYS_SHARE, (key) => found.push(key));
  const [keys, share] = keysFlow ? [found, 1 - KEYS_SHARE] : [slice, 1];
  const layoutOf = (usual: number) => new BucketLayout(slice.length, stepSize(usual, settings));
  if (compare || !holdsNumbers(keys)) {
    const size = Math.min(Math.max(slice.length / LEAST_STEPS, LEAST_COMPARED), COMPARED_PER_STEP);
    yield* sortItems(slice, comparedKeys(keys, rounds), layoutOf(size), rounds, share);
  } else if (keysFlow) {
    yield* sortItems(
      slice,
      numberKeys(keys as number[]),
      layoutOf(NUMBERS_PER_STEP),
      rounds,
      share,
    );
  } else {
    yield* sortNumbers(keys, layoutOf(NUMBERS_PER_STEP), rounds);
  }
}

/** About how many items a step should have. */
function stepSize(usual: number, { params, minLen = 1, maxLen = Infinity }: Settings): number {
  const { chunkSize } = params;
  if (chunkSize.kind === 'exact') return chunkSize.size;
  return Math.max(Math.min(usual, maxLen), minLen, chunkSize.kind === 'min' ? chunkSize.size : 1);
}

function holdsNumbers(slice: Slice): slice is Numbers {
  if (isTypedArray(slice)) return true;
  // Unlike `every`, this sees holes.
  for (let i = 0; i < slice.length; i++) if (typeof slice[i] !== 'number') return false;
  return true;
}
