import { type Span, spanOf } from './binary.js';
import { Cells } from './columns.js';
import { codeOfErrorClass } from './error-classes.js';
import type { ClassRef } from './format.js';
import { forms, isErrorForm } from './forms.js';
import { type Kind, kindOf } from './kinds.js';
import type { Linker, LinkRole } from './linker.js';
import { inheritedPrimitives, isDense, readProperties } from './properties.js';
import { pathTo, refusal, typeName } from './refusal.js';
import { type Rows, type Shape, Tables, tryAddRecord } from './tables.js';

/** What one walk over a value is for. */
export interface Job {
  readonly root: unknown;
  readonly place: string;
  readonly linker: Linker;
  readonly refs?: ReadonlyMap<object, number> | undefined;
  /** Describe what cannot cross instead of refusing it. */
  readonly isThrown?: boolean;
  /** Look at about this many values. What such a walk collects is incomplete. */
  readonly limit?: number;
}

const LONGEST_TUPLE = 8;
const SHORTEST_OWN_LIST = 256;
/** An object with more keys is taken for a dictionary, whose keys no other object shares. */
const WIDEST_RECORD = 128;
/** Data with more shapes than this has keys that vary, and a table for each would not pay. */
const MOST_TABLES = 1024;
const UNLINKED = -1;

/** Decides how each object crosses, and adds it to the table for that. */
export class Sorter {
  readonly tables = new Tables();
  readonly links: unknown[] = [];
  readonly clones: object[] = [];
  readonly spans: Span[] = [];
  private readonly classes = new Map<object, ClassRef>();
  private readonly limit: number;
  private lastShape: Shape | undefined;

  constructor(private readonly job: Job) {
    this.limit = job.limit ?? Infinity;
  }

  /** Adds the cells of a new row, and gives its table. The caller counts the row. */
  add(value: object): Rows {
    const ref = this.job.refs?.get(value);
    if (ref !== undefined) return this.single('refs', ref);
    if (typeof value === 'function') return this.addLinked(value, 'function');
    let prototype: object | null;
    let kind: Kind;
    try {
      prototype = Object.getPrototypeOf(value) as object | null;
      const shape = this.lastShape;
      if (shape?.prototype === prototype && tryAddRecord(shape, value)) return shape.rows;
      kind = kindOf(prototype);
    } catch (cause) {
      return this.refuse(value, cause);
    }
    // Outside the `try`, so that the linker's own errors pass unchanged.
    let classRef = kind.type ? this.classRef(kind.type, value) : kind.type;
    if (kind.family === 'opaque' || classRef === UNLINKED) {
      if (!this.job.isThrown || !isErrorForm(kind.base)) return this.addLinked(value, 'opaque');
      kind = { family: 'form', base: kind.base };
      classRef = undefined;
    }
    if (kind.base === 'Object' && isNamespace(value)) return this.addLinked(value, 'opaque');
    try {
      return this.addCopy(value, prototype, kind, classRef);
    } catch (cause) {
      return this.refuse(value, cause);
    }
  }

  /** Throws for `value`, or, in something thrown, adds its description. */
  refuse(value: unknown, cause?: unknown): Rows {
    const { root, place, isThrown } = this.job;
    if (isThrown && value !== root) return this.single('described', `[${typeName(value)}]`);
    throw refusal(value, pathTo(value, root, place), cause);
  }

  private addCopy(value: object, prototype: object | null, kind: Kind, classRef: ClassRef): Rows {
    const { family, base } = kind;
    if (family === 'binary') {
      this.spans.push(spanOf(value, base));
      return this.tables.get('binary', ['binary'], 0);
    }
    if (family === 'clone') {
      // Only trying tells: a WebAssembly.Memory crosses if it is shared, a Blob unless it is a file.
      structuredClone(value);
      return this.single('clones', this.clones.push(value) - 1);
    }
    if (base === 'Array' && classRef === undefined && Array.isArray(value)) {
      const items = value.length > this.limit ? value.slice(0, this.limit) : value;
      if (items !== value || isDense(items)) return this.addArray(items);
    } else if (base === 'Object' && this.tables.all.length < MOST_TABLES) {
      const keys = Object.keys(value);
      if (keys.length <= WIDEST_RECORD) {
        const shape = (this.lastShape = this.tables.shape(prototype, keys, classRef));
        if (tryAddRecord(shape, value)) return shape.rows;
      }
    }
    return this.addForm(value, base, this.tables.get(kind, ['forms', base, classRef], 3));
  }

  private addArray(items: unknown[]): Rows {
    const { length } = items;
    if (length <= LONGEST_TUPLE) return this.tables.get(length, ['tuples'], length).add(items);
    // Such an array is read in place, which will not do where descriptions may replace its items.
    if (length >= SHORTEST_OWN_LIST && !this.job.isThrown) {
      return this.tables.create(['list'], [new Cells(items)]);
    }
    const rows = this.tables.get('lists', ['lists'], 2);
    append(rows.columns[1]!, items);
    rows.columns[0]!.values.push(length);
    return rows;
  }

  private addForm(value: object, base: string, rows: Rows): Rows {
    const form = forms.get(base)!;
    const failures = this.job.isThrown === true;
    const seed = form.seed(value as never);
    const inherited = failures && isErrorForm(base) ? inheritedPrimitives(value) : [];
    const cells = form.contents?.(value as never, this.limit) ?? [];
    const contents = cells.length;
    const symbols = failures || form.hasPrivateSymbols === true;
    readProperties(value, cells, { symbols, failures }, this.limit);

    const [sizes, seeds, bodies] = rows.columns as [Cells, Cells, Cells];
    sizes.values.push(seed.length, inherited.length, contents, cells.length - contents);
    seeds.values.push(...seed, ...inherited);
    append(bodies, cells);
    return rows;
  }

  private addLinked(value: object, role: LinkRole): Rows {
    const index = this.link(value, value, role);
    return index === UNLINKED ? this.refuse(value) : this.single('links', index);
  }

  private classRef(type: object, instance: object): ClassRef {
    let ref = this.classes.get(type);
    if (ref === undefined) {
      ref = codeOfErrorClass(type) ?? this.link(type, instance, 'class');
      this.classes.set(type, ref);
    }
    return ref;
  }

  private link(value: object, found: object, role: LinkRole): number {
    const { root, place, linker, isThrown } = this.job;
    try {
      const link = linker.link(value, () => pathTo(found, root, place), role);
      return link === undefined ? UNLINKED : this.links.push(link) - 1;
    } catch (error) {
      if (isThrown) return UNLINKED;
      throw error;
    }
  }

  private single(name: 'refs' | 'links' | 'clones' | 'described', cell: unknown): Rows {
    return this.tables.get(name, [name], 1).add([cell]);
  }
}

/** `Math`, a module and their like look plain, but are known by identity and not by content. */
function isNamespace(value: object): boolean {
  return Object.getOwnPropertyDescriptor(value, Symbol.toStringTag)?.writable === false;
}

function append({ values }: Cells, more: readonly unknown[]): void {
  for (let i = 0; i < more.length; i++) values.push(more[i]);
}
