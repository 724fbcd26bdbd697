import { openBlocks, viewOf } from './binary.js';
import { unpackColumn } from './columns.js';
import { errorClassOfCode } from './error-classes.js';
import type { ClassRef, Column, Graph, Table } from './format.js';
import { forms } from './forms.js';
import type { Linker } from './linker.js';
import { define, writeProperties } from './properties.js';

/** The objects of one table. All tables' objects exist before any is filled, so cycles close. */
interface Shells {
  readonly rows: readonly unknown[];
  fill?(): void;
}

/** Rebuilds the value of one graph. */
export class Decoder {
  private readonly objects: unknown[] = [];
  private readonly resolved = new Map<number, unknown>();

  constructor(
    private readonly graph: Graph,
    private readonly linker: Linker,
    private readonly resolveRef: ((ref: number) => unknown) | undefined,
  ) {}

  decode(): unknown {
    const { tables, runs, root } = this.graph;
    const shells = tables.map((table) => this.create(table));
    const taken = tables.map(() => 0);
    for (let i = 0; i < runs.length; i += 2) {
      const table = runs[i]!;
      const { rows } = shells[table]!;
      const start = taken[table]!;
      const end = (taken[table] = start + runs[i + 1]!);
      for (let row = start; row < end; row++) this.objects.push(rows[row]);
    }
    for (const table of shells) table.fill?.();
    return this.unpack(root)[0];
  }

  private create([layout, count, ...columns]: Table): Shells {
    switch (layout[0]) {
      case 'records':
        return this.records(count, layout[1], this.prototypeOf(layout[2]), columns);
      case 'forms':
        return this.forms(count, layout[1], layout[2], columns);
      case 'tuples':
      case 'lists':
      case 'list':
        return this.arrays(count, layout[0], columns);
      case 'binary': {
        const buffers = openBlocks(this.graph.blocks!, this.graph.slab);
        const [types, blocks, offsets, lengths] = columns.map((c) => this.unpack(c) as never[]);
        const rows = types!.map((type, i) =>
          viewOf(type, buffers[blocks![i]!]!, offsets![i]!, lengths![i]!),
        );
        return { rows };
      }
      case 'described':
        return { rows: this.unpack(columns[0]!) };
      default: {
        const indices = this.unpack(columns[0]!) as number[];
        if (layout[0] === 'clones') return { rows: indices.map((i) => this.graph.clones![i]) };
        if (layout[0] === 'refs') return { rows: indices.map((i) => this.resolveRef!(i)) };
        return { rows: indices.map((i) => this.resolve(i) ?? '[not available on this thread]') };
      }
    }
  }

  private records(
    count: number,
    keys: readonly string[],
    prototype: object | null | undefined,
    columns: Column[],
  ): Shells {
    const rows: Record<string, unknown>[] = [];
    for (let i = 0; i < count; i++)
      rows.push(prototype === undefined ? {} : Object.create(prototype));
    const fill = (): void => {
      keys.forEach((key, k) => {
        const values = this.unpack(columns[k]!);
        if (count > 0 && key in rows[0]!) rows.forEach((row, i) => define(row, key, values[i]));
        else for (let i = 0; i < count; i++) rows[i]![key] = values[i];
      });
    };
    return { rows, fill };
  }

  private arrays(count: number, layout: string, columns: Column[]): Shells {
    const rows: unknown[][] = [];
    for (let i = 0; i < count; i++) rows.push([]);
    const fill = (): void => {
      const cells = columns.map((column) => this.unpack(column));
      let at = 0;
      rows.forEach((row, i) => {
        if (layout === 'tuples') for (const column of cells) row.push(column[i]);
        else if (layout === 'list') for (const item of cells[0]!) row.push(item);
        else for (let n = cells[0]![i] as number; n > 0; n--) row.push(cells[1]![at++]);
      });
    };
    return { rows, fill };
  }

  private forms(count: number, name: string, classRef: ClassRef, columns: Column[]): Shells {
    const form = forms.get(name)!;
    const prototype = this.prototypeOf(classRef);
    const sizes = this.unpack(columns[0]!) as number[];
    const seeds = this.unpack(columns[1]!);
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
    const fill = (): void => {
      const cells = this.unpack(columns[2]!);
      for (let i = 0, at = 0; i < count; i++) {
        form.fill?.(rows[i] as never, cells.slice(at, (at += sizes[4 * i + 2]!)));
        writeProperties(rows[i]!, cells, at, (at += sizes[4 * i + 3]!));
      }
    };
    return { rows, fill };
  }

  private unpack(column: Column): unknown[] {
    return unpackColumn(column, this.objects);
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
        this.resolved.set(index, this.linker.resolve(this.graph.links![index]));
      } catch (error) {
        if (!this.graph.thrown) throw error;
      }
    }
    return this.resolved.get(index);
  }
}
