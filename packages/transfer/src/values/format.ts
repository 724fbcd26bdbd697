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

import type { Lock } from './objects/locks.js';

/**
 * A table has at most this many rows, and an id is its table's index times this, plus its row. The
 * arrays that both sides work with then stay small enough to be cheap to allocate and to collect.
 */
export const MOST_ROWS = 4096;

/** Numbers, in the narrowest array that holds them. A few are cheaper to post as they are. */
export type PackedNumbers = number[] | Uint8Array | Int32Array | Float64Array;

/** Objects by id, in pairs of numbers: a first id, and how many follow on from it. */
export type Runs = PackedNumbers;

/** Strings joined into `texts`. Long ones stand alone, with a length of -1. */
export interface Strings {
  readonly texts: string[];
  readonly lengths: PackedNumbers;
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
  readonly tags: PackedNumbers;
  readonly numbers: PackedNumbers;
  readonly strings: Strings;
  readonly runs: Runs;
  /** Bigints, and symbols by name. */
  readonly rare: (bigint | string)[];
}

/** A list of values. */
export type Column =
  | readonly ['values', unknown[]]
  | readonly ['numbers', PackedNumbers]
  | readonly ['strings', Strings]
  | readonly ['objects', Runs, count: number]
  | readonly ['mixed', Mixed];

/** A prototype: an index into `Graph.links`, a registered error's code, none, or the built-in one. */
export type ClassRef = number | string | null | undefined;

/** How a table's columns make its rows. */
export type TableLayout =
  /** Objects with the same keys. A column for each key. */
  | readonly ['records', keys: readonly string[], ClassRef]
  /** Short arrays of one length. A column for each position. */
  | readonly ['tuples']
  /** Other arrays. Columns: their lengths, and all their items. */
  | readonly ['lists']
  /** One long array, cut into columns of `MOST_ROWS` items. */
  | readonly ['list']
  /** Objects taken apart by a `Form`. Columns: sizes, seeds, and contents with properties. */
  | readonly ['forms', form: string, ClassRef]
  /** One column, of numbers from `refs` or of indices into that part of the graph. */
  | readonly ['refs' | 'links' | 'clones' | 'binary']
  /** One column, of texts that stand in for what could not cross. */
  | readonly ['described'];

/** Whether a table's rows are copies that the decoder builds. */
export const isCopied = ([kind]: TableLayout): boolean =>
  kind !== 'refs' && kind !== 'links' && kind !== 'clones' && kind !== 'described';

export type Table = readonly [layout: TableLayout, rows: number, ...columns: Column[]];

/** Buffers, and views on them. */
export interface Binary {
  /** Blocks of memory that are too large or too special for the slab. */
  readonly buffers: ArrayBufferLike[];
  readonly slab: ArrayBuffer | undefined;
  /** Two numbers a block: its start and end in the slab, or its index in `buffers` and -1. */
  readonly blocks: PackedNumbers;
  readonly types: string[];
  /** Four numbers an object: its type, block, byte offset, and length or -1 for the whole buffer. */
  readonly objects: PackedNumbers;
}

export interface EncodedGraph {
  /** A column of one cell. */
  root: Column;
  tables: Table[];
  links?: unknown[];
  /** Platform objects left to structured clone. */
  clones?: object[];
  binary?: Binary;
  /** The ids of the objects that are frozen, sealed or closed to new properties. */
  locked?: Partial<Record<Lock, number[]>>;
  /** Set for something thrown, which must arrive even if its links do not. */
  thrown?: true;
}
