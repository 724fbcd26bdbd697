import { isTypedArray, type TypedArray } from '../typed-arrays.js';
import { overwrite } from './sub-array.js';

// A worker's view of an unshared typed array is a view of its own copy. It sends back what was
// written there, and any view in its results arrives as the same view of the caller's array.

/** A part of one of an offer's lists. */
type ListRange = [list: number, from: number, to: number];

/** What a worker says of the views that one piece had. */
export interface WrittenViews {
  /** The {@link ListRange} of each view, flattened. */
  readonly places: readonly number[];
  readonly written: readonly (readonly [list: number, from: number, values: TypedArray])[];
}

interface TrackedView {
  /** The position that got the view. */
  readonly position: number;
  readonly view: TypedArray;
  readonly list: TypedArray;
  /** Whether no other position's view overlaps it, so that a write to it means one thing. */
  readonly isExclusive: boolean;
}

/** References to views count down from here, clear of those to items and to a queue's handle. */
const FIRST_REF = -2;

const writeBacks = new WeakMap<TypedArray, WriteBack>();

/** Notes that `position` got a view of `list`. Generated code calls this on every thread. */
export function trackView(
  list: TypedArray,
  position: number,
  view: TypedArray,
  isExclusive: boolean,
): void {
  writeBacks.get(list)?.add({ position, view, list, isExclusive });
}

/** The views that a worker makes of one offer's lists. */
export class WriteBack {
  #open: TrackedView[] = [];
  /** Each list as it came, to tell which parts of it have changed. */
  readonly #originals: TypedArray[] = [];

  /** @param refersToItems - Whether overlapping views too should go back as references. */
  constructor(
    private readonly lists: readonly unknown[],
    private readonly refersToItems: boolean,
  ) {
    for (const list of lists) if (isTypedArray(list)) writeBacks.set(list, this);
  }

  add(tracked: TrackedView): void {
    if (tracked.isExclusive)
      this.#originals[this.lists.indexOf(tracked.list)] ??= copyOf(tracked.list);
    if (tracked.isExclusive || this.refersToItems) this.#open.push(tracked);
  }

  /**
   * Ends the tracking of positions `start` to `end`; async callbacks may still be writing to others.
   * Gives the numbers by which results may refer to their views.
   */
  collect({
    start,
    end,
  }: {
    readonly start: number;
    readonly end: number;
  }): { writes: WrittenViews; views: Map<object, number> } | undefined {
    const isDue = ({ position }: TrackedView) => position >= start && position < end;
    const due = this.#open.filter(isDue);
    if (due.length === 0) return undefined;
    this.#open = this.#open.filter((tracked) => !isDue(tracked));

    const views = new Map<object, number>();
    const places: number[] = [];
    const writable: ListRange[] = [];
    due.forEach(({ view, list, isExclusive }, index) => {
      const from = (view.byteOffset - list.byteOffset) / list.BYTES_PER_ELEMENT;
      const place: ListRange = [this.lists.indexOf(list), from, from + view.length];
      views.set(view, FIRST_REF - index);
      places.push(...place);
      if (!isExclusive) return;
      const last = writable.at(-1);
      if (last?.[0] === place[0] && last[2] === from) last[2] = place[2];
      else writable.push(place);
    });
    return {
      writes: {
        places,
        written: writable
          .filter((place) => differ(viewAt(this.lists, place), viewAt(this.#originals, place)))
          .map((place) => [place[0], place[1], viewAt(this.lists, place)]),
      },
      views,
    };
  }
}

/** Writes a worker's changes to the `lists` that it was offered. */
export function applyWrites({ written }: WrittenViews, lists: readonly unknown[]): void {
  for (const [list, from, values] of written) overwrite(lists[list] as TypedArray, [values], from);
}

/** Gives `resolve`, extended to the worker's views. */
export function viewResolver(
  writes: WrittenViews | undefined,
  lists: readonly unknown[],
  resolve: (ref: number) => unknown,
): (ref: number) => unknown {
  if (!writes) return resolve;
  return (ref) => {
    if (ref > FIRST_REF) return resolve(ref);
    const at = 3 * (FIRST_REF - ref);
    return viewAt(lists, writes.places.slice(at, at + 3) as ListRange);
  };
}

const viewAt = (lists: readonly unknown[], [list, from, to]: ListRange): TypedArray =>
  (lists[list] as TypedArray).subarray(from, to);

/** A Buffer's own `slice` would give a view. */
const copyOf = (list: TypedArray): TypedArray => Uint8Array.prototype.slice.call(list);

function differ(a: TypedArray, b: TypedArray): boolean {
  for (let i = 0; i < a.length; i++) if (!Object.is(a[i], b[i])) return true;
  return false;
}
