import { Cells } from '../columns/cells.js';
import { type ClassRef, type TableLayout, MOST_ROWS } from '../format.js';
import { denseItems, hasOnlyKeys } from '../objects/properties.js';

/** A table while it is being collected. */
export class Rows {
  count = 0;
  readonly columns: Cells[] = [];
  /** Whether it waits for its new cells to be scanned. */
  isQueued = false;
  /** A full table takes no more rows. Another of the same layout follows it. */
  isFull = false;
  /** The items of a `list`, until they are cut into columns. */
  items: readonly unknown[] | undefined;

  constructor(
    private readonly index: number,
    readonly layout: TableLayout,
    width: number,
  ) {
    while (this.columns.length < width) this.columns.push(new Cells());
  }

  /** Adds one cell to each column. */
  add(cells: readonly unknown[]): this {
    const { columns } = this;
    for (let i = 0; i < columns.length; i++) columns[i]!.push(cells[i]);
    return this;
  }

  get lastId(): number {
    return this.index * MOST_ROWS + this.count - 1;
  }

  /** How many more rows can be drafted before the columns must grow. */
  get room(): number {
    return this.isFull ? 0 : (this.columns[0]?.values.length ?? MOST_ROWS) - this.count;
  }

  /** Makes cells of the next `count` drafts. */
  keepDrafts(count: number): void {
    for (const column of this.columns) column.length += count;
  }

  /** Makes `count` rows of the cells added since the last one, and gives the last id. */
  commit(count = 1): number {
    if ((this.count += count) === MOST_ROWS) this.isFull = true;
    return this.lastId;
  }

  /** Adds any number of cells to the last column. */
  append(cells: readonly unknown[]): this {
    const column = this.columns[this.columns.length - 1]!;
    for (let i = 0; i < cells.length; i++) column.push(cells[i]);
    if (column.length >= MOST_ROWS) this.isFull = true;
    return this;
  }
}

/** Objects with one prototype and the same keys in the same order, or short arrays of one length. */
export interface RecordShape {
  readonly prototype: object | null;
  /** Undefined for arrays. */
  readonly keys: readonly string[] | undefined;
  readonly rows: Rows;
}

/**
 * Writes `record` into the room after its table's cells, and tells whether it has exactly the
 * shape's keys. A draft that is not kept is overwritten or trimmed, so nothing has to be undone.
 */
export function tryDraft({ keys, rows }: RecordShape, record: object, row: number): boolean {
  const { columns } = rows;
  if (keys === undefined) return tryDraftTuple(columns, record, row);
  let i = 0;
  // Engines read a property by position inside `for…in`, however many shapes pass through here.
  for (const key in record) {
    if (i === keys.length || key !== keys[i]) break;
    columns[i++]!.values[row] = record[key as keyof object];
  }
  return i === keys.length && hasOnlyKeys(record, i);
}

function tryDraftTuple(columns: readonly Cells[], tuple: object, row: number): boolean {
  const items = Array.isArray(tuple) && tuple.length === columns.length && denseItems(tuple);
  if (!items) return false;
  for (let i = 0; i < items.length; i++) columns[i]!.values[row] = items[i];
  return true;
}

/** Adds the cells of `record` to the shape's table if it has exactly the shape's keys. */
export function tryAdd(shape: RecordShape, record: object): boolean {
  const { rows } = shape;
  if (rows.room === 0) for (const column of rows.columns) column.grow();
  const fits = tryDraft(shape, record, rows.count);
  if (fits) rows.keepDrafts(1);
  return fits;
}

interface ShapeNode {
  shape: RecordShape | undefined;
  readonly next: Map<unknown, ShapeNode>;
}

/** The tables of one packet. */
export class Tables {
  readonly all: Rows[] = [];
  private readonly named = new Map<unknown, Rows>();
  private readonly shapes: ShapeNode = { shape: undefined, next: new Map() };
  shapeCount = 0;

  create(layout: TableLayout, width: number): Rows {
    const rows = new Rows(this.all.length, layout, width);
    this.all.push(rows);
    return rows;
  }

  /** The table with room that is known by `name`. */
  get(name: unknown, layout: TableLayout, width: number): Rows {
    let rows = this.named.get(name);
    if (!rows || rows.isFull) this.named.set(name, (rows = this.create(layout, width)));
    return rows;
  }

  /** The shape with these keys, and a table with room for it. */
  shape(prototype: object | null, keys: readonly string[], classRef: ClassRef): RecordShape {
    let node = child(this.shapes, prototype);
    for (const key of keys) node = child(node, key);
    if (!node.shape) this.shapeCount++;
    else if (!node.shape.rows.isFull) return node.shape;
    const rows = this.create(['records', keys, classRef], keys.length);
    return (node.shape = { prototype, keys, rows });
  }
}

function child({ next }: ShapeNode, key: unknown): ShapeNode {
  let node = next.get(key);
  if (!node) next.set(key, (node = { shape: undefined, next: new Map() }));
  return node;
}
