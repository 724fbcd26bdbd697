import { Cells } from './columns.js';
import type { ClassRef, Layout } from './format.js';
import { hasOnlyKeys } from './properties.js';

/** A table while it is being collected. */
export class Rows {
  count = 0;
  /** Whether it waits for its new cells to be scanned. */
  isQueued = false;

  constructor(
    readonly index: number,
    readonly layout: Layout,
    readonly columns: Cells[],
  ) {}

  /** Adds a row that has one cell in each column. */
  add(cells: readonly unknown[]): this {
    const { columns } = this;
    for (let i = 0; i < columns.length; i++) columns[i]!.values.push(cells[i]);
    return this;
  }
}

/** Objects with one prototype and the same keys in the same order. */
export interface Shape {
  readonly prototype: object | null;
  readonly keys: readonly string[];
  readonly rows: Rows;
}

/** Adds `record` to the shape's table if it has exactly the shape's keys. */
export function tryAddRecord({ keys, rows }: Shape, record: object): boolean {
  const { columns, count } = rows;
  let i = 0;
  // Engines read a property by position inside `for…in`, however many shapes pass through here.
  for (const key in record) {
    if (key !== keys[i]) break;
    columns[i++]!.values[count] = record[key as keyof object];
  }
  if (i === keys.length && hasOnlyKeys(record, i)) return true;
  while (i > 0) columns[--i]!.values.length = count;
  return false;
}

interface ShapeNode {
  shape?: Shape;
  next?: Map<string, ShapeNode>;
}

/** The tables of one packet. */
export class Tables {
  readonly all: Rows[] = [];
  private readonly named = new Map<unknown, Rows>();
  private readonly shapes = new Map<object | null, ShapeNode>();

  create(layout: Layout, columns: Cells[]): Rows {
    const rows = new Rows(this.all.length, layout, columns);
    this.all.push(rows);
    return rows;
  }

  /** The table known by `name`, made on first use. */
  get(name: unknown, layout: Layout, width: number): Rows {
    let rows = this.named.get(name);
    if (!rows) this.named.set(name, (rows = this.create(layout, emptyColumns(width))));
    return rows;
  }

  shape(prototype: object | null, keys: readonly string[], classRef: ClassRef): Shape {
    let node = this.shapes.get(prototype);
    if (!node) this.shapes.set(prototype, (node = {}));
    for (const key of keys) {
      const next: Map<string, ShapeNode> = (node.next ??= new Map());
      node = next.get(key);
      if (!node) next.set(key, (node = {}));
    }
    return (node.shape ??= {
      prototype,
      keys,
      rows: this.create(['records', keys, classRef], emptyColumns(keys.length)),
    });
  }
}

function emptyColumns(width: number): Cells[] {
  const columns: Cells[] = [];
  while (columns.length < width) columns.push(new Cells());
  return columns;
}
