import type { EncodeOptions } from '../../types.js';
import type { Cells } from '../columns/cells.js';
import type { ClassRef } from '../format.js';
import type { Linker, LinkRole } from '../linker.js';
import { type ByteSpan, spanOf } from '../objects/binary.js';
import { codeOfErrorClass } from '../objects/error-classes.js';
import { forms, isErrorForm } from '../objects/forms.js';
import { type Kind, kindOf } from '../kinds.js';
import { privateFormOf, WITH_PRIVATES } from '../objects/privates.js';
import { denseItems, inheritedPrimitives, readProperties } from '../objects/properties.js';
import { pathTo } from './path.js';
import { refusal, typeName } from './refusal.js';
import { type Rows, type RecordShape, Tables, tryAdd } from './tables.js';

/** What one walk over a value is for. */
export interface WalkOptions extends EncodeOptions {
  readonly root: unknown;
  readonly linker: Linker;
  /** Describe what cannot cross instead of refusing it. */
  readonly isThrown?: boolean;
  /** Look at about this many objects. What such a walk collects is incomplete. */
  readonly limit?: number;
}

const LONGEST_TUPLE = 8;
const SHORTEST_LONE_LIST = 256;
/** An object with more keys is taken for a dictionary, whose keys no other object shares. */
const WIDEST_RECORD = 128;
/** Data with more shapes than this has keys that vary, and a table for each would not pay. */
const MOST_SHAPES = 1024;
const UNLINKED = -1;
/** Of what has the prototype of a record, but would not be the same as a copy of its keys. */
const UNCOPYABLE_RECORD: Kind = { family: 'opaque', base: 'Object' };
const TUPLES = ['tuples'] as const;

/** Decides how each object crosses, and adds it to the table for that. */
export class Classifier {
  readonly tables = new Tables();
  readonly links: unknown[] = [];
  readonly clones: object[] = [];
  readonly spans: ByteSpan[] = [];
  lastShape: RecordShape | undefined;
  private readonly classes = new Map<object, ClassRef>();
  /** How many values have been taken out of collections. */
  private taken = 0;

  constructor(private readonly options: WalkOptions) {}

  /** Adds the cells of a new row, and gives its table. The caller commits the row. */
  add(value: object): Rows {
    const ref = this.options.refs?.get(value);
    if (ref !== undefined) return this.single('refs', ref);
    if (typeof value === 'function') return this.addLinked(value, 'function');
    if (this.options.linker.isOpaque?.(value)) return this.addLinked(value, 'opaque');
    let prototype: object | null;
    let kind: Kind;
    try {
      prototype = Object.getPrototypeOf(value) as object | null;
      const shape = this.lastShape;
      const mayFit = shape !== undefined && shape.prototype === prototype && !shape.rows.isFull;
      if (mayFit && tryAdd(shape, value)) return shape.rows;
      kind = kindOf(prototype);
      if (kind.base === 'Object' && (isNamespace(value) || Array.isArray(value)))
        kind = UNCOPYABLE_RECORD;
    } catch (cause) {
      return this.refuse(value, cause);
    }
    // Outside the `try`, so that the linker's own errors pass unchanged.
    let classRef = kind.type ? this.classRef(kind.type, value) : kind.type;
    if (kind.family === 'opaque' || classRef === UNLINKED) {
      if (!this.options.isThrown || !isErrorForm(kind.base)) return this.addLinked(value, 'opaque');
      // A linker may know how to rebuild an error that a copy would strip of its class.
      const index = this.link(value, value, 'opaque');
      if (index !== UNLINKED) return this.single('links', index);
      kind = { family: 'form', base: kind.base };
      classRef = undefined;
    }
    try {
      const form = kind.type && kind.base === 'Object' ? privateFormOf(kind.type) : undefined;
      if (!form) return this.addCopy(value, prototype, kind, classRef);
      return this.addForm(
        value,
        'Object',
        this.tables.get(kind, ['forms', WITH_PRIVATES, classRef], 3),
        form,
      );
    } catch (cause) {
      return this.refuse(value, cause);
    }
  }

  /** Throws for `value`, or, in something thrown, adds its description. */
  refuse(value: unknown, cause?: unknown): Rows {
    const { root, isThrown } = this.options;
    if (isThrown && value !== root) return this.single('described', `[${typeName(value)}]`);
    throw refusal(value, pathTo(value, root, this.options), cause);
  }

  private addCopy(value: object, prototype: object | null, kind: Kind, classRef: ClassRef): Rows {
    const { family, base } = kind;
    if (family === 'binary') return this.single('binary', this.spans.push(spanOf(value, base)) - 1);
    if (family === 'clone') {
      // Only trying tells: a WebAssembly.Memory crosses if it is shared, a Blob unless it is a file.
      const arrival = String(structuredClone(value));
      if (arrival !== String(value)) throw new TypeError(`it would arrive as ${arrival}.`);
      return this.single('clones', this.clones.push(value) - 1);
    }
    if (base === 'Array' && classRef === undefined && Array.isArray(value)) {
      const most = this.share();
      if (this.options.ownArrays?.has(value))
        return this.addArray(value, prototype, LONGEST_TUPLE + 1);
      const items = most < value.length ? value.slice(0, most) : denseItems(value);
      if (items) return this.addArray(items, prototype, SHORTEST_LONE_LIST);
    } else if (base === 'Object' && this.tables.shapeCount < MOST_SHAPES) {
      const keys = Object.keys(value);
      if (keys.length <= WIDEST_RECORD) {
        const shape = (this.lastShape = this.tables.shape(prototype, keys, classRef));
        if (tryAdd(shape, value)) return shape.rows;
      }
    }
    return this.addForm(value, base, this.tables.get(kind, ['forms', base, classRef], 3));
  }

  /** From `loneFrom` items on, an array gets a table to itself. */
  private addArray(items: unknown[], prototype: object | null, loneFrom: number): Rows {
    const { length } = items;
    this.taken += length;
    if (length <= LONGEST_TUPLE) {
      const rows = this.tables.get(length, TUPLES, length);
      if (this.lastShape?.rows !== rows) this.lastShape = { prototype, keys: undefined, rows };
      return rows.add(items);
    }
    if (length >= loneFrom) {
      const rows = this.tables.create(['list'], 0);
      rows.items = items;
      return rows;
    }
    const rows = this.tables.get('lists', ['lists'], 2);
    rows.columns[0]!.push(length);
    return rows.append(items);
  }

  private addForm(value: object, base: string, rows: Rows, form = forms.get(base)!): Rows {
    const failures = this.options.isThrown === true;
    const seed = form.seed(value as never);
    const inherited = failures && isErrorForm(base) ? inheritedPrimitives(value) : [];
    const most = this.share();
    const cells = form.contents?.(value as never, most) ?? [];
    const contents = cells.length;
    const symbols = failures || form.hasPrivateSymbols === true;
    readProperties(value, cells, { symbols, failures }, contents + 3 * most);

    const [sizes, seeds] = rows.columns as [Cells, Cells];
    for (const size of [seed.length, inherited.length, contents, cells.length - contents]) {
      sizes.push(size);
    }
    for (const primitive of seed.concat(inherited)) seeds.push(primitive);
    this.taken += cells.length;
    return rows.append(cells);
  }

  /** How much of one collection to look at, so that a bounded walk also gets to what is deeper. */
  private share(): number {
    const { limit } = this.options;
    return limit ? Math.max(16, (limit - this.taken) >> 3) : Infinity;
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
    const { root, linker, isThrown } = this.options;
    try {
      const link = linker.link(value, () => pathTo(found, root, this.options), role);
      return link === undefined ? UNLINKED : this.links.push(link) - 1;
    } catch (error) {
      if (isThrown) return UNLINKED;
      throw error;
    }
  }

  private single(name: 'refs' | 'links' | 'clones' | 'binary' | 'described', cell: unknown): Rows {
    return this.tables.get(name, [name], 1).add([cell]);
  }
}

/** `Math`, a module and their like look plain, but are known by identity and not by content. */
function isNamespace(value: object): boolean {
  return Object.getOwnPropertyDescriptor(value, Symbol.toStringTag)?.writable === false;
}
