import { TransferError } from '../../errors.js';
import type { Evaluate, OnObject } from '../../types.js';
import { nulls } from '../columns/array-templates.js';
import { forEachObject, unpackColumn } from '../columns/columns.js';
import { type ClassRef, type Column, type EncodedGraph, type Table } from '../format.js';
import { isCopied, MOST_ROWS } from '../format.js';
import type { Linker } from '../linker.js';
import { unpackBinary } from '../objects/binary.js';
import { errorClassOfCode } from '../objects/error-classes.js';
import { forms } from '../objects/forms.js';
import { applyLock, type Lock } from '../objects/locks.js';
import { privateFormOf, WITH_PRIVATES } from '../objects/privates.js';
import { define, writeProperties } from '../objects/properties.js';
import { builderFor } from './builders.js';

/** What decoding needs from outside the packet. */
export interface DecodeOptions {
  readonly linker: Linker;
  readonly evaluate: Evaluate | undefined;
  readonly resolveRef: ((ref: number) => unknown) | undefined;
  readonly onObject?: OnObject | undefined;
}

/**
 * Rebuilds the value of one graph in two passes, so that cycles close: first every object with its
 * primitives, then the references among them.
 */
export class Decoder {
  private readonly objects: (readonly unknown[])[] = [];
  private readonly secondPass: (() => void)[] = [];
  private readonly resolved = new Map<number, unknown>();
  private binaries: object[] | undefined;

  constructor(
    private readonly graph: EncodedGraph,
    private readonly options: DecodeOptions,
  ) {}

  decode(): unknown {
    for (const table of this.graph.tables) this.objects.push(this.create(table));
    const root = this.complete(this.graph.root);
    for (const step of this.secondPass) step();
    for (const [lock, ids] of Object.entries(this.graph.locked ?? {})) {
      for (const id of ids)
        applyLock(this.objects[Math.floor(id / MOST_ROWS)]![id % MOST_ROWS]!, lock as Lock);
    }
    if (this.options.onObject) this.listCopies(this.options.onObject);
    return root[0];
  }

  private listCopies(onObject: OnObject): void {
    this.graph.tables.forEach(([layout], table) => {
      if (!isCopied(layout)) return;
      this.objects[table]!.forEach((copy, row) =>
        onObject(copy as object, table * MOST_ROWS + row),
      );
    });
  }

  private create([layout, count, ...columns]: Table): readonly unknown[] {
    switch (layout[0]) {
      case 'records':
        return this.records(count, layout[1], layout[2], columns);
      case 'tuples':
        return this.tuples(count, columns);
      case 'lists':
        return this.lists(columns[0]!, columns[1]!);
      case 'list':
        return [this.list(columns)];
      case 'forms':
        return this.forms(count, layout[1], layout[2], columns);
      case 'described':
        return unpackColumn(columns[0]!);
      default:
        return unpackColumn(columns[0]!).map((index) => this.lookUp(layout[0], index as number));
    }
  }

  private lookUp(source: string, index: number): unknown {
    if (source === 'refs') return this.options.resolveRef!(index);
    if (source === 'clones') return this.graph.clones![index];
    if (source === 'binary') return (this.binaries ??= unpackBinary(this.graph.binary!))[index];
    return this.resolve(index) ?? '[not available on this thread]';
  }

  private records(count: number, keys: readonly string[], ref: ClassRef, columns: Column[]) {
    const build = builderFor(keys, this.prototypeOf(ref), count, this.options.evaluate);
    const rows = build(count, columns.map(readable)) as Record<string, unknown>[];
    // The key is the row's own by now, so assigning it runs no inherited setter.
    keys.forEach((key, k) => this.later(columns[k]!, (i, object) => (rows[i]![key] = object)));
    return rows;
  }

  private tuples(count: number, columns: Column[]): unknown[] {
    const cells = columns.map(readable);
    const rows = nulls.take(count) as unknown[][];
    const tuple = nulls.take(cells.length);
    for (let i = 0; i < count; i++) {
      for (let k = 0; k < cells.length; k++) tuple[k] = cells[k]![i];
      rows[i] = tuple.slice();
    }
    columns.forEach((column, k) => this.later(column, (i, object) => (rows[i]![k] = object)));
    return rows;
  }

  private lists(lengths: Column, items: Column): unknown[] {
    const all = unpackColumn(items);
    let end = 0;
    const rows = (unpackColumn(lengths) as number[]).map((n) => all.slice(end, (end += n)));
    let row = 0;
    let start = 0;
    this.later(items, (i, object) => {
      while (i >= start + rows[row]!.length) start += rows[row++]!.length;
      rows[row]![i - start] = object;
    });
    return rows;
  }

  private list(columns: Column[]): unknown[] {
    const [first, ...rest] = columns.map(unpackColumn);
    const items = rest.length === 0 ? first! : first!.concat(...rest);
    columns.forEach((part, p) => this.later(part, (i, item) => (items[p * MOST_ROWS + i] = item)));
    return items;
  }

  private forms(count: number, name: string, classRef: ClassRef, columns: Column[]): object[] {
    const form =
      name === WITH_PRIVATES
        ? privateFormOf(this.resolve(classRef as number) as object)
        : forms.get(name);
    if (!form)
      throw new TransferError(
        'A value has private fields, which cannot be made on this thread. Send plain data.',
      );
    const prototype = this.prototypeOf(classRef);
    const sizes = readable(columns[0]!) as ArrayLike<number>;
    const seeds = unpackColumn(columns[1]!);
    const rows: object[] = [];
    for (let i = 0, at = 0; i < count; i++) {
      const row = form.create(seeds.slice(at, (at += sizes[4 * i]!)) as never);
      if (prototype !== undefined) Object.setPrototypeOf(row, prototype);
      // What an error inherited becomes its own where its class did not arrive.
      for (const end = at + sizes[4 * i + 1]!; at < end; at += 2) {
        const key = seeds[at] as keyof object;
        if (prototype === undefined && row[key] !== seeds[at + 1]) {
          define(row, key, seeds[at + 1], false);
        }
      }
      rows.push(row);
    }
    const cells = this.complete(columns[2]!);
    this.secondPass.push(() => {
      for (let i = 0, at = 0; i < count; i++) {
        form.fill?.(rows[i] as never, cells.slice(at, (at += sizes[4 * i + 2]!)));
        writeProperties(rows[i]!, cells, at, (at += sizes[4 * i + 3]!));
      }
    });
    return rows;
  }

  /** A column's values. Its objects are in place for the steps of the second pass added after. */
  private complete(column: Column): unknown[] {
    const values = unpackColumn(column);
    this.later(column, (i, object) => (values[i] = object));
    return values;
  }

  /** In the second pass, hands `put` each object of the column and its position. */
  private later(column: Column, put: (index: number, object: unknown) => void): void {
    if (column[0] !== 'objects' && column[0] !== 'mixed') return;
    this.secondPass.push(() => forEachObject(column, this.objects, put));
  }

  /** Gives undefined for the built-in prototype. */
  private prototypeOf(ref: ClassRef): object | null | undefined {
    if (ref === null || ref === undefined) return ref;
    const type = typeof ref === 'string' ? errorClassOfCode(ref) : this.resolve(ref);
    return (type as { prototype: object } | undefined)?.prototype;
  }

  private resolve(index: number): unknown {
    if (!this.resolved.has(index)) {
      try {
        this.resolved.set(index, this.options.linker.resolve(this.graph.links![index]));
      } catch (error) {
        if (!this.graph.thrown) throw error;
      }
    }
    return this.resolved.get(index);
  }
}

/** Packed numbers can be read as they are. */
function readable(column: Column): ArrayLike<unknown> {
  return column[0] === 'numbers' ? column[1] : unpackColumn(column);
}
