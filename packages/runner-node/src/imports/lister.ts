import {
  type AnyFunction,
  type Environment,
  findGlobal,
  isNative,
  sourceOf,
} from '@pariter/transfer';
import { membersOf, peek } from '../scopes/exports.js';
import { readText, requireFrom, toPath } from '../scopes/files.js';
import { scopeReader } from '../scopes/reader.js';
import { urlOfScript } from '../scopes/scripts.js';
import { unguarded } from '../set-up/replay/guarded-context.js';
import type { NodeIndex } from './holdings.js';
import type { Edge, Listing, ModuleFile, Step } from './listing.js';
import {
  contentsOf,
  digestOf,
  isNode,
  isWeak,
  Key,
  markOf,
  partsOf,
  RUNTIME,
  Scope,
  UNMATCHED,
} from './parts.js';

/** How much is listed. Every thread of every run goes over it again, so dependencies get far less. */
const OWN = { parts: 60_000, reads: 600 };
const OTHERS = { parts: 16_000, reads: 80 };
/** A dependency's collection with more than this is a table of data. */
const LARGEST_OF_OTHERS = 2500;
/** How long it reads functions that are unlikely to have a scope which is not yet listed. */
const UNLIKELY_MS = 15;
/** How many of a module's exported functions are read, at most, to find its scope. */
const MOST_TRIED = 24;
/** Two scopes of one function with so many equal variables are taken for the same. */
const FEWEST_TO_COMPARE = 8;

const DECLARED =
  /(?:function[\s*]+|class\s+)([\w$]+)|=\s*(?:async\s*)?(?:function|class|\([^()]*\)\s*=>|[\w$]+\s*=>)/g;
const LAST_NAME = /([\w$]+)\s*$/;

/** A node that is yet to be looked into. */
interface Visit {
  readonly node: number;
  /** The script in whose scope it was found. */
  readonly url: string | undefined;
  /** Whether it is a function that may lead to another script, or to a closure's state. */
  readonly isLikely: boolean;
  isOwn: boolean;
}

/** Walks what freshly loaded modules hold, the program's own first, and lists it. */
export class Lister {
  readonly #first: number;
  readonly #steps: Step[] = [];
  readonly #own: number[] = [];
  readonly #queues = { own: [] as Visit[], others: [] as Visit[] };
  readonly #unlikely: Visit[] = [];
  readonly #weak: Visit[] = [];
  readonly #left: Record<'own' | 'others', typeof OWN>;
  readonly #environments = new Map<object, Environment | undefined>();
  readonly #scopes = new Map<string, Scope[]>();
  readonly #declared = new Map<string, Set<string>>();
  readonly #exports = new Map<unknown, string>();

  /** `isOwn` gives undefined for a script that holds nothing of the program, such as pariter's. */
  constructor(
    private readonly index: NodeIndex,
    private readonly isOwn: (url: string) => boolean | undefined,
    isThorough: boolean,
  ) {
    this.#left = { own: { ...OWN }, others: { ...(isThorough ? OWN : OTHERS) } };
    this.#first = index.marks.length;
    for (const [path, module] of Object.entries(requireFrom(process.execPath).cache))
      this.#exports.set(module?.exports, path);
  }

  /** Lists the modules. Their nodes join the index. */
  list(modules: ReadonlyMap<ModuleFile, unknown>): Listing {
    for (const [file, exports] of modules) this.#addModule(file, exports);
    this.#drain();
    const deadline = performance.now() + UNLIKELY_MS;
    for (const visit of this.#unlikely) {
      if (performance.now() > deadline) break;
      this.#readScopes(visit);
      this.#drain();
    }
    for (const visit of this.#weak.splice(0)) this.#expand(visit);
    this.#drain();
    const seen = new Set<object>();
    for (const node of this.#own) {
      const value = this.index.values[node];
      if (typeof value !== 'object' || this.index.expansions.has(node) || this.#isOfRuntime(value!))
        continue;
      if (!(value instanceof Scope))
        this.#steps.push({ kind: 'digest', node, digest: digestOf(value!, seen) });
    }
    return { marks: this.index.marks.slice(this.#first), own: this.#own, steps: this.#steps };
  }

  /** Lists a module's exports, and its scope, whatever the budget. */
  #addModule(file: ModuleFile, exports: unknown): void {
    const isOwn = this.isOwn(file.id) === true;
    const from = { url: file.id, isOwn, isLikely: true };
    const edge = this.#edgeTo(exports, 'exports', from);
    if (!Array.isArray(edge)) return;
    this.#steps.push({ kind: 'module', node: edge[0] as number, file });
    const reached = new Set([exports as object]);
    let tried = 0;
    for (const value of reached) {
      const node = this.index.numberOf(value);
      if (node === undefined || this.#isOfRuntime(value)) continue;
      const visit = { ...from, node };
      this.#expand(visit);
      if (typeof value === 'function') {
        const url = this.#readScopes(visit);
        if ((url && toPath(url) === toPath(file.id)) || ++tried === MOST_TRIED) return;
      }
      for (const [, member] of reached.size < 8 * MOST_TRIED ? membersOf(value) : [])
        if (Object(member) === member) reached.add(member as object);
    }
  }

  #drain(): void {
    const { own, others } = this.#queues;
    const next = { own: 0, others: 0 };
    while (next.own < own.length || next.others < others.length) {
      const side = next.own < own.length ? 'own' : 'others';
      this.#visit(this.#queues[side][next[side]++]!, this.#left[side]);
    }
    own.length = others.length = 0;
  }

  #visit(visit: Visit, left: typeof OWN): void {
    const { index } = this;
    const value = index.values[visit.node] as object;
    if (left.parts > 0 && !(value instanceof Scope) && this.#isOfRuntime(value)) return;
    if (typeof value === 'function' && left.parts > 0) {
      if (!visit.isLikely) {
        if (visit.isOwn) this.#unlikely.push(visit);
      } else if (left.reads-- > 0) {
        const url = this.#readScopes(visit);
        if (url !== undefined && this.isOwn(url) === undefined) return;
        visit = { ...visit, url, isOwn: url !== undefined && this.isOwn(url) === true };
      }
    } else if (visit.isOwn && !(value instanceof Scope)) {
      // What an instance of a dependency's class holds is that dependency's business.
      const type = peek(Object.getPrototypeOf(value), 'constructor');
      const url =
        typeof type === 'function' && !isNative(sourceOf(type)) ? this.#urlOf(type) : undefined;
      if (url !== undefined && this.isOwn(url) === undefined) return;
      visit.isOwn = url === undefined || this.isOwn(url) === true;
    }
    if (visit.isOwn && !index.own.has(visit.node)) {
      index.own.add(visit.node);
      this.#own.push(visit.node);
    }
    if (isWeak(value)) this.#weak.push(visit);
    // A scope is what a reading was made for.
    else if (left.parts > 0 || value instanceof Scope) left.parts -= this.#expand(visit);
  }

  /** Lists what a node holds, and gives how much that is. */
  #expand({ node, url, isOwn }: Visit): number {
    const { index } = this;
    if (index.expansions.has(node)) return 0;
    const value = index.values[node] as object;
    const [parts, held] = [partsOf(value), contentsOf(value, () => index.ownObjects())];
    const size = 1 + parts.size + (held?.length ?? 0);
    if (!isOwn && size > LARGEST_OF_OTHERS && !(value instanceof Scope)) return 1;
    const isScope = value instanceof Scope;
    const isPrototype = parts.has(`${Key.VALUE}constructor`);
    let members = 0;
    const edgeTo = (part: unknown, key: string): Edge => {
      const isNew = typeof part === 'function' && index.numberOf(part) === undefined;
      // An object's functions most often come from one place, and a class's always.
      const isLikely =
        isNew &&
        !this.#declares(url, part) &&
        (isScope || key === `${Key.VALUE}constructor` || (!isPrototype && members++ < 2));
      return this.#edgeTo(part, key, { url, isOwn, isLikely });
    };
    const edges = [...parts].map(([key, part]) => edgeTo(part, key));
    const contents = held && Array.from(held, (part) => edgeTo(part, index.names[node]!));
    const step = { kind: 'parts', node, keys: [...parts.keys()], edges, contents } as const;
    index.expansions.set(node, step);
    this.#steps.push(step);
    return size;
  }

  #edgeTo(value: unknown, name: string, from: Omit<Visit, 'node'>): Edge {
    if (!isNode(value)) return value as Edge;
    const { index } = this;
    const known = index.numberOf(value);
    if (known !== undefined) return [known];
    const mark = markOf(value);
    const node = index.marks.push(mark) - 1;
    if (mark === UNMATCHED) return [node];
    index.bind(node, value, name);
    const path = this.#exports.get(value);
    const visit =
      path === undefined
        ? { ...from, node }
        : { node, url: path, isOwn: this.isOwn(path) === true, isLikely: true };
    const isPariters = path !== undefined && this.isOwn(path) === undefined;
    if (typeof value !== 'symbol' && !isPariters)
      this.#queues[visit.isOwn ? 'own' : 'others'].push(visit);
    return [node];
  }

  /** Lists those scopes of a function that are new, and gives its script. */
  #readScopes({ node: of }: Visit): string | undefined {
    const { index } = this;
    const fn = index.values[of] as AnyFunction;
    const url = this.#urlOf(fn);
    const isOwn = url === undefined ? undefined : this.isOwn(url);
    if (isOwn === undefined) return url;
    for (const scope of Scope.allOf(fn, this.#read(fn))) {
      const { id, depth } = scope;
      const twins = this.#scopes.get(id) ?? [];
      if (id === 'Script' || twins.some((twin) => areSame(twin, scope))) continue;
      this.#scopes.set(id, [...twins, scope]);
      const node = index.marks.push('scope') - 1;
      index.values[node] = scope;
      this.#steps.push({ kind: 'scope', node, of, depth });
      this.#queues[isOwn ? 'own' : 'others'].push({ node, url, isOwn, isLikely: false });
    }
    return url;
  }

  #read(fn: object): Environment | undefined {
    if (!this.#environments.has(fn))
      this.#environments.set(fn, scopeReader.read(fn as AnyFunction));
    return this.#environments.get(fn);
  }

  #urlOf(fn: object): string | undefined {
    const position = this.#read(fn)?.position;
    return position && (urlOfScript(position.script) || undefined);
  }

  /** Whether a script's text declares a function of this one's name, and so most likely this one. */
  #declares(url: string | undefined, fn: object): boolean {
    if (url === undefined) return false;
    if (!this.#declared.has(url)) {
      const text = readText(toPath(url) ?? '') ?? '';
      const nameOf = ({ 1: name, index }: RegExpExecArray) =>
        name ?? LAST_NAME.exec(text.slice(Math.max(index - 48, 0), index))?.[1] ?? '=';
      this.#declared.set(url, new Set(Array.from(text.matchAll(DECLARED), nameOf)));
    }
    return this.#declared.get(url)!.has(peek(fn, 'name') as string);
  }

  /** Whether an object is Node's or pariter's, which each thread has in its own way. */
  #isOfRuntime(value: object): boolean {
    if (this.index.marks[this.index.numberOf(value)!]!.startsWith(RUNTIME)) return true;
    if (scopeReader.isProxy!(value)) return unguarded(value) !== value;
    if (findGlobal(value)) return true;
    if (typeof value === 'function')
      return (
        isNative(sourceOf(value)) ||
        (Object.hasOwn(value, 'resolve') && Object.hasOwn(value, 'cache'))
      );
    const { Stream } = process.getBuiltinModule('node:stream');
    return value instanceof process.getBuiltinModule('node:module') || value instanceof Stream;
  }
}

/** Whether two readings of scopes with one id are of the same scope. A module's exists only once. */
function areSame(a: Scope, b: Scope): boolean {
  const names = Object.keys(a.variables);
  if (a.depth === 0 && names.length >= FEWEST_TO_COMPARE) return true;
  const [here, there] = [partsOf(a), partsOf(b)];
  const isTelling =
    a.depth === 0 ||
    [...here.values()].some(
      (value) => typeof value === 'function' || names.length >= FEWEST_TO_COMPARE,
    );
  return isTelling && [...here].every(([key, value]) => Object.is(value, there.get(key)));
}
