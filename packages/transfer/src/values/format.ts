/*
 * What a packet's `data` holds:
 *
 * - a primitive: itself;
 * - a small tree of plain data: `[tree]`;
 * - anything else: a `Graph`.
 *
 * A graph is laid out like a database. Every object has an id and is a row of one table, objects of
 * one shape share a table, and a table is stored by column. So nothing nests, however deep the value
 * is, and structured clone meets a few typed arrays and strings instead of every object.
 */

/** Numbers, in the narrowest array that holds them. A few are cheaper to post as they are. */
export type Numbers = number[] | Uint8Array | Int32Array | Float64Array;

/** Strings joined into `texts`. Long ones stand alone, with a length of -1. */
export interface Strings {
  readonly texts: string[];
  readonly lengths: Numbers;
}

/** What one cell of a mixed column holds. */
export const Tag = {
  number: 0,
  string: 1,
  object: 2,
  bigint: 3,
  symbol: 4,
  undefined: 5,
  null: 6,
  false: 7,
  true: 8,
} as const;

/** Cells of several types: `tags` says which list has the next cell. */
export interface Mixed {
  readonly tags: Numbers;
  readonly numbers: Numbers;
  readonly strings: Strings;
  readonly ids: Numbers;
  /** Bigints, and symbols by name. */
  readonly rare: (bigint | string)[];
}

/** A list of values. Objects stand in it as their ids. */
export type Column =
  | readonly ['values', unknown[]]
  | readonly ['numbers', Numbers]
  | readonly ['strings', Strings]
  | readonly ['ids', Numbers]
  | readonly ['mixed', Mixed];

/** A prototype: an index into `Graph.links`, a registered error's code, none, or the built-in one. */
export type ClassRef = number | string | null | undefined;

/** How a table's columns make its rows. */
export type Layout =
  /** Objects with the same keys. A column for each key. */
  | readonly ['records', keys: readonly string[], ClassRef]
  /** Short arrays of one length. A column for each position. */
  | readonly ['tuples']
  /** Other arrays. Columns: their lengths, and all their items. */
  | readonly ['lists']
  /** One long array, which is the only column. */
  | readonly ['list']
  /** Objects taken apart by a `Form`. Columns: sizes, seeds, and contents with properties. */
  | readonly ['forms', form: string, ClassRef]
  /** Buffers and views. Columns: type, block of memory, byte offset, length. */
  | readonly ['binary']
  /** One column, of numbers from `refs`, of indices into `links` or `clones`, or of descriptions. */
  | readonly ['refs' | 'links' | 'clones' | 'described'];

export type Table = readonly [layout: Layout, rows: number, ...columns: Column[]];

/** Memory: a buffer of its own, or the start and end of a part of `Graph.slab`. */
export type Block = ArrayBufferLike | readonly [start: number, end: number];

export interface Graph {
  /** A column of one cell. */
  readonly root: Column;
  readonly tables: Table[];
  /** The table of each id, as pairs of a table and a count. Rows are in the order of their ids. */
  readonly runs: Numbers;
  readonly links?: unknown[];
  /** Platform objects left to structured clone. */
  readonly clones?: object[];
  readonly blocks?: Block[];
  readonly slab?: ArrayBuffer;
  /** Set for something thrown, which must arrive even if its links do not. */
  readonly thrown?: true;
}
