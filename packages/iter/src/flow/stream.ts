/** Why work ended before its input did. */
export type Halt =
  /** Nothing later matters: a search has its match, or a `takeWhile` its end. */
  | { readonly kind: 'done' }
  /** A fallible step gave this error. */
  | { readonly kind: 'failed'; readonly value: unknown }
  /** A callback or the source threw this. */
  | { readonly kind: 'threw'; readonly value: unknown };

/** The end of a stream, with the failure that caused it, if one did. */
export interface End {
  readonly halt: Halt | undefined;
}

export const END: End = { halt: undefined };

/** The end of a stream whose source threw. */
export const endByThrow = (value: unknown): End => ({ halt: { kind: 'threw', value } });

/**
 * Items in order, read in batches on the calling thread. It is polled rather than awaited, so that
 * a run over data that is at hand finishes without a turn of the event loop.
 */
export interface Stream {
  /**
   * Between one and `max` items, or the end. Gives undefined if there is nothing yet; the stream
   * then wakes its run when it is worth asking again. `haveRun` says whether all earlier items have
   * run, if the reader can wait for that.
   */
  read(max: number, haveRun?: boolean): unknown[] | End | undefined;
  /** Whether it changes its items once they have been read, so that they must run one at a time. */
  readonly reusesItems?: boolean;
  /** Nothing more will be read. It may be called twice. */
  close(): void;
}
