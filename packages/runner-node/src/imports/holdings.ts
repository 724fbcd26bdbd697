import {
  type Holdings,
  IMPORTED,
  isObject,
  type Reference,
  TransferError,
} from '@pariter/transfer';
import type { Edge, Expansion, Listing, ModuleFile, Step } from './listing.js';
import { contentsOf, digestOf, isNode, Key, markOf, partsOf, Scope, UNMATCHED } from './parts.js';

/** A part of a node, by its key; or its contents, from an index on; or all of it. */
export type Place =
  | { readonly node: number; readonly key: string }
  | { readonly node: number; readonly from: number }
  | { readonly node: number };

/** A place at which this thread has something else than the listing. */
export interface Difference {
  readonly place: Place;
  /** What it has there. A part that it lacks has no value. */
  readonly values: readonly unknown[];
  /** What the listing has there. */
  readonly edges: readonly Edge[];
}

/** This thread's value for each node of the listings that it has followed. */
export class NodeIndex implements Holdings {
  readonly values: unknown[] = [];
  readonly marks: string[] = [];
  readonly own = new Set<number>();
  readonly expansions = new Map<number, Expansion>();
  /** The key by which each node was found, for messages. */
  readonly names: string[] = [];
  readonly #numbers = new Map<unknown, number>();
  /** The nodes whose digest has differed. No listing says how to take such a change back. */
  readonly #replaced = new Set<number>();

  numberOf(value: unknown): number | undefined {
    return this.#numbers.get(value);
  }

  referenceTo(value: unknown): Reference | undefined {
    const node = this.#numbers.get(value);
    return node === undefined ? undefined : { from: IMPORTED, module: String(node), path: [] };
  }

  valueOf({ module }: Reference): unknown {
    const value = this.values[Number(module)];
    if (value !== undefined) return value;
    throw new TransferError(
      'A value holds something that its module has only on another thread. Return plain data.',
    );
  }

  valueAt(edge: Edge): unknown {
    return Array.isArray(edge) ? this.values[edge[0] as number] : edge;
  }

  bind(node: number, value: unknown, name: string): void {
    this.values[node] = value;
    this.names[node] = name;
    this.#numbers.set(value, node);
  }

  /** The objects of the program's own modules, about which weak collections are asked. */
  *ownObjects(): Generator<object> {
    for (const node of this.own) if (isObject(this.values[node])) yield this.values[node];
  }

  /** Follows a listing through this thread's modules, and gives what is different here. */
  follow(listing: Listing, exportsOf: (file: ModuleFile) => unknown): Difference[] {
    for (const mark of listing.marks) this.marks.push(mark);
    for (const node of listing.own) this.own.add(node);
    return this.followAgain(listing, exportsOf);
  }

  /** As `follow`, for a listing that it has followed. A node keeps the value that it has. */
  followAgain(listing: Listing, exportsOf: (file: ModuleFile) => unknown): Difference[] {
    const differences: Difference[] = [];
    const seen = new Set<object>();
    for (const step of listing.steps) {
      if (step.kind === 'parts') this.expansions.set(step.node, step);
      this.#take(step, exportsOf, seen, differences);
    }
    return differences;
  }

  /** What a node holds now that it does not in the listing. */
  compare(node: number, differences: Difference[] = []): Difference[] {
    const [value, expansion] = [this.values[node], this.expansions.get(node)];
    if (!expansion || value === undefined) return differences;
    const current = value instanceof Scope ? Scope.read(value.fn, value.depth)! : value;
    this.#compare(expansion, current as object, differences);
    return differences;
  }

  #take(
    step: Step,
    exportsOf: (file: ModuleFile) => unknown,
    seen: Set<object>,
    differences: Difference[],
  ): void {
    const { node } = step;
    if (step.kind === 'module') return void this.#matches([node], exportsOf(step.file), 'exports');
    const value = this.values[step.kind === 'scope' ? step.of : node] as object | undefined;
    if (value === undefined) return;
    if (step.kind === 'parts') return this.#compare(step, value, differences);
    if (step.kind === 'scope') return void (this.values[node] = Scope.read(value, step.depth));
    if (digestOf(value, seen) === step.digest && !this.#replaced.has(node)) return;
    this.#replaced.add(node);
    differences.push({ place: { node }, values: [], edges: [] });
    this.#compare({ kind: 'parts', node, keys: [], edges: [], contents: [] }, value, differences);
  }

  #compare(
    { node, keys, edges, contents }: Expansion,
    value: object,
    differences: Difference[],
  ): void {
    const parts = partsOf(value);
    const differs = (key: string, values: unknown[], edges: Edge[]): void => {
      if (!key.startsWith(Key.VIEW)) differences.push({ place: { node, key }, values, edges });
    };
    keys.forEach((key, at) => {
      const part = parts.get(key);
      if (!parts.delete(key)) differs(key, [], [edges[at]]);
      else if (!this.#matches(edges[at], part, key)) differs(key, [part], [edges[at]]);
    });
    for (const [key, part] of parts) differs(key, [part], []);

    const held = contents && contentsOf(value, () => this.ownObjects());
    if (!held) return;
    const name = this.names[node]!;
    const same = contents.filter(
      (edge, at) => at < held.length && this.#matches(edge, held[at], name),
    );
    const from = same.length === contents.length ? contents.length : 0;
    if (from < Math.max(held.length, contents.length))
      differences.push({
        place: { node, from },
        values: held.slice(from),
        edges: contents.slice(from),
      });
  }

  /** Whether a value is what an edge leads to. A node that has no value yet takes one that looks right. */
  #matches(edge: Edge, value: unknown, name: string): boolean {
    if (!Array.isArray(edge)) return Object.is(edge, value);
    const node = edge[0] as number;
    if (this.values[node] !== undefined) return this.values[node] === value;
    const mark = this.marks[node];
    if (!isNode(value) || this.#numbers.has(value) || mark === UNMATCHED || markOf(value) !== mark)
      return false;
    this.bind(node, value, name);
    return true;
  }

  /** A place in words. */
  labelOf(place: Place): string {
    const holder = this.values[place.node] instanceof Scope ? [] : [this.names[place.node] ?? ''];
    const keys = [...holder, ...('key' in place ? [place.key] : [])];
    return keys.map((key) => key.replace(/^[.<>@=]/, '')).join('.');
  }
}
