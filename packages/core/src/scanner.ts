/**
 * Finds the items of an input whose positions are not items, such as the bytes of a file. Each item
 * belongs to exactly one position, so any thread can scan any range and find its own boundaries.
 */
export interface Scanner<Data = never, Item = unknown> {
  /** How a worker finds the same scanner among its own. */
  readonly name: string;
  /**
   * The items that belong to positions `start` to `end`, in order. It may read outside that range.
   * `test` is the user's predicate, for a source that has one.
   */
  scan(data: Data, start: number, end: number, test?: (value: never) => unknown): Scanned<Item>;
}

/** What a scan found. With `failure`, `items` are those before it. */
export interface Scanned<Item> {
  items: Item[];
  failure?: { error: unknown };
}

/** An input that is ready to be scanned. `data` and `blocks` cross threads as values. */
export type ScanInput<Item = unknown> = {
  readonly scanner: Scanner<never, Item>;
  /** Called once, when the run no longer reads the input. */
  close?(): void | Promise<void>;
} & (
  | { readonly data: unknown; readonly length: number }
  // For input that can only be read in order: each block is scanned whole, from 0 to Infinity.
  | { readonly blocks: AsyncIterable<unknown> }
);
