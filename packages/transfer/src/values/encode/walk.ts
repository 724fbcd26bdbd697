import { TransferError } from '../../errors.js';
import type { Packet } from '../../types.js';
import { addToRuns, Cells } from '../columns/cells.js';
import { packColumn, tryPackUniform } from '../columns/columns.js';
import { nameSymbol } from '../symbols.js';
import { type Column, type EncodedGraph, isCopied, MOST_ROWS, type Table } from '../format.js';
import { Memory } from '../objects/binary.js';
import { lockOf } from '../objects/locks.js';
import { Identities } from './identities.js';
import { type WalkOptions, Classifier } from './classify.js';
import { type Rows, tryDraft } from './tables.js';

/** V8's sets and maps hold little more. */
const MOST_OBJECTS = 16_000_000;

/** Finds every object that a value reaches. A queue stands in for recursion, so depth is no limit. */
export class Walk {
  private readonly classifier: Classifier;
  private readonly identities = new Identities();
  private readonly root: Cells;
  private readonly transfer: ArrayBuffer[] = [];
  private readonly queue: Rows[] = [];
  private readonly full: Rows[] = [];
  private readonly limit: number;
  private locked: EncodedGraph['locked'];

  /** Throws for the first thing that cannot cross. */
  constructor(private readonly options: WalkOptions) {
    this.classifier = new Classifier(options);
    this.limit = options.limit ?? MOST_OBJECTS;
    this.scan((this.root = new Cells([options.root])));
    for (let i = 0; i < this.queue.length; i++) this.visit(this.queue[i]!);
  }

  pack(movable?: ReadonlySet<ArrayBufferLike>): Packet {
    const { classifier, transfer } = this;
    const { links, clones, spans } = classifier;
    const data: EncodedGraph = {
      root: this.seal(this.root),
      tables: classifier.tables.all.map(({ layout, count, columns }): Table => [
        layout,
        count,
        ...columns.map((c) => this.seal(c)),
      ]),
    };
    if (links.length > 0) data.links = links;
    if (clones.length > 0) data.clones = clones;
    if (spans.length > 0) data.binary = new Memory(spans, movable, transfer).pack();
    if (this.locked) data.locked = this.locked;
    if (this.options.isThrown) data.thrown = true;
    if (this.options.onObject) this.identities.forEach(this.options.onObject);
    return { data, transfer };
  }

  private visit(rows: Rows): void {
    rows.isQueued = false;
    for (const cells of rows.columns) this.scan(cells);
    this.sealFullTables();
    const { items } = rows;
    if (!items) return;
    rows.items = undefined;
    for (let start = 0; start < items.length; start += MOST_ROWS) {
      const part = new Cells(items.slice(start, start + MOST_ROWS));
      rows.columns.push(part);
      this.seal(part);
      this.sealFullTables();
    }
  }

  /** Packing at once lets the cells die young, and while they are still in the cache. */
  private sealFullTables(): void {
    for (let rows = this.full.pop(); rows; rows = this.full.pop()) {
      for (const cells of rows.columns) this.seal(cells);
    }
  }

  /** Packs a column that will get no more cells. */
  private seal(cells: Cells): Column {
    if (cells.packed) return cells.packed;
    const uniform = tryPackUniform(cells.trim(), this.transfer);
    if (!uniform) this.scan(cells);
    return cells.close(uniform ?? packColumn(cells, this.transfer));
  }

  private scan(cells: Cells): void {
    const { values, runs, scanned } = cells;
    // Rows that this scan adds to its own table put the table back in the queue.
    const end = (cells.scanned = cells.length);
    for (let i = scanned; i < end; i++) {
      const value = values[i];
      if (typeof value === 'object' ? value !== null : typeof value === 'function') {
        const id = this.idOf(value as object);
        const more = this.addAlike(id, values, i + 1, end);
        addToRuns(runs, id, 1 + more);
        cells.objectCount += 1 + more;
        i += more;
      } else if (typeof value === 'symbol') {
        if (nameSymbol(value) !== undefined) cells.hasSymbols = true;
        else if (this.options.isThrown && value !== this.options.root)
          cells.values[i] = String(value);
        else this.classifier.refuse(value);
      }
    }
  }

  /**
   * If `id` is the latest row of the last shape, adds those that follow it in `values` for as long as they are new
   * and of its shape, and gives their number. Most data is like that, and needs no sorting.
   */
  private addAlike(id: number, values: readonly unknown[], start: number, end: number): number {
    const shape = this.classifier.lastShape;
    if (start === end || shape === undefined || shape.rows.lastId !== id) return 0;
    const { identities } = this;
    const { rows, prototype } = shape;
    const { refs, linker } = this.options;
    // The row that grows a table or fills it is left to `idOf`.
    const most = Math.min(end - start, rows.room - 1, this.limit - identities.count);
    let added = 0;
    try {
      for (; added < most; added++) {
        const value = values[start + added];
        if (typeof value !== 'object' || value === null || refs?.has(value)) break;
        if (linker.isOpaque?.(value)) break;
        if (
          Object.getPrototypeOf(value) !== prototype ||
          !tryDraft(shape, value, rows.count + added)
        )
          break;
        if (identities.find(value) !== undefined) break;
        identities.assign(value, id + 1 + added);
        this.noteLock(value, id + 1 + added);
      }
    } catch {
      // `idOf` meets the same failure, and says where it is.
    }
    if (added === 0) return 0;
    rows.keepDrafts(added);
    rows.commit(added);
    this.enqueue(rows);
    return added;
  }

  private noteLock(object: object, id: number): void {
    const lock = this.options.keepsLocks && lockOf(object);
    if (lock) ((this.locked ??= {})[lock] ??= []).push(id);
  }

  private enqueue(rows: Rows): void {
    if (!rows.isQueued) this.queue.push(rows);
    rows.isQueued = true;
  }

  private idOf(object: object): number {
    if (this.identities.count === this.limit) {
      // A bounded walk is never packed, so any id will do.
      if (this.options.limit) return 0;
      throw new TransferError(
        `${this.options.place} holds more than ${MOST_OBJECTS} objects, which cannot cross threads ` +
          'in one piece. Keep its data in typed arrays, or build it in using().',
      );
    }
    const known = this.identities.find(object);
    if (known !== undefined) return known;
    const rows = this.classifier.add(object);
    const id = rows.commit();
    this.identities.assign(object, id);
    if (isCopied(rows.layout)) this.noteLock(object, id);
    if (rows.isFull) this.full.push(rows);
    this.enqueue(rows);
    return id;
  }
}
