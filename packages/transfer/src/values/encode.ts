import type { Packet } from '../types.js';
import { Memory, type Span } from './binary.js';
import { Cells, packColumn } from './columns.js';
import type { Graph, Table } from './format.js';
import { packNumbers } from './numbers.js';
import { type Job, Sorter } from './sorter.js';
import { nameSymbol } from './symbols.js';
import type { Rows } from './tables.js';

/** Finds every object that a value reaches. A queue stands in for recursion, so depth is no limit. */
export class Walk {
  private readonly sorter: Sorter;
  private readonly root: Cells;
  private readonly queue: Rows[] = [];
  private readonly runs: number[] = [];
  /** Objects in the order of their ids. A set needs one look-up for a new object, a map two. */
  private readonly seen = new Set<object>();
  /** Takes over from `seen` once an object turns up twice. */
  private ids: Map<object, number> | undefined;
  private budget: number;

  /** Throws for the first thing that cannot cross. */
  constructor(private readonly job: Job) {
    this.sorter = new Sorter(job);
    this.budget = job.limit ?? Infinity;
    this.scan((this.root = new Cells([job.root])));
    for (let i = 0; i < this.queue.length && this.budget > 0; i++) {
      const rows = this.queue[i]!;
      rows.isQueued = false;
      for (const cells of rows.columns) this.scan(cells);
    }
  }

  pack(movable?: ReadonlySet<ArrayBufferLike>): Packet {
    const { tables, links, clones, spans } = this.sorter;
    const transfer: ArrayBuffer[] = [];
    const memory = spans.length > 0 ? new Memory(spans, movable, transfer) : undefined;
    const data: Graph = {
      root: packColumn(this.root, transfer),
      tables: tables.all.map(({ layout, count, columns }): Table => {
        const cells = memory && layout[0] === 'binary' ? spanColumns(spans, memory) : columns;
        return [layout, count, ...cells.map((column) => packColumn(column, transfer))];
      }),
      runs: packNumbers(this.runs, transfer),
      ...(links.length > 0 && { links }),
      ...(clones.length > 0 && { clones }),
      ...(memory && { blocks: memory.blocks, slab: memory.slab }),
      ...(this.job.isThrown && { thrown: true }),
    };
    return { data, transfer };
  }

  private scan(cells: Cells): void {
    const { values, ids, scanned } = cells;
    // Rows that this scan adds to its own table put the table back in the queue.
    const end = (cells.scanned = values.length);
    this.budget -= end - scanned;
    for (let i = scanned; i < end; i++) {
      const value = values[i];
      if (typeof value === 'object' ? value !== null : typeof value === 'function') {
        ids.push(this.idOf(value as object));
      } else if (typeof value === 'symbol') {
        if (nameSymbol(value) !== undefined) cells.hasSymbols = true;
        else if (this.job.isThrown && value !== this.job.root) values[i] = String(value);
        else this.sorter.refuse(value);
      }
    }
  }

  private idOf(object: object): number {
    let id: number;
    if (this.ids === undefined) {
      id = this.seen.size;
      if (this.seen.add(object).size === id) {
        this.ids = new Map();
        for (const seen of this.seen) this.ids.set(seen, this.ids.size);
        return this.ids.get(object)!;
      }
    } else {
      const known = this.ids.get(object);
      if (known !== undefined) return known;
      this.ids.set(object, (id = this.ids.size));
    }

    const rows = this.sorter.add(object);
    rows.count++;
    if (!rows.isQueued) {
      rows.isQueued = true;
      this.queue.push(rows);
    }
    const { runs } = this;
    if (id > 0 && runs[runs.length - 2] === rows.index) runs[runs.length - 1]!++;
    else runs.push(rows.index, 1);
    return id;
  }
}

function spanColumns(spans: readonly Span[], memory: Memory): Cells[] {
  const placements = spans.map((span) => memory.placementOf(span));
  return [
    new Cells(spans.map(({ type }) => type)),
    new Cells(placements.map(({ block }) => block)),
    new Cells(placements.map(({ offset }) => offset)),
    new Cells(spans.map(({ length }) => length)),
  ];
}
