import type { Analysis, Usage } from '../analysis/types.js';
import type { Link, Part, Patch, Slot, Trial } from '../bundle.js';
import type { CaptureError } from '../errors.js';
import { IMPORTED } from '../imports.js';
import type { Reference } from '../platform.js';
import { findGlobal } from '../references/globals.js';
import { findInLibrary } from '../references/library.js';
import { settingsOf } from '../references/settings.js';
import { nameOf, sourceOf } from '../reflect.js';
import type { RemadeValue } from '../set-up.js';
import { standIns } from '../stand-ins.js';
import type { Callback } from '../types.js';
import type { LinkRole } from '../values/linker.js';
import type { SymbolNames } from '../values/symbols.js';
import type { CaptureCache } from './cache.js';
import type { Snapshot, Variable } from './snapshot.js';
import { refuse, type CaptureRoute } from './route.js';

/** Something that crosses as a {@link Part}. */
export interface CaptureNode {
  readonly index: number;
  /** The function, object or symbol; or the {@link Variable} of a cell. */
  readonly value: unknown;
  readonly route: CaptureRoute;
  /** Runs once all nodes are known, since one function's writes decide how others read. */
  describe: () => Part;
  /** Present for a function that crosses as text. */
  analysis?: Analysis;
  /** Whether it is part of a package or of the runtime. */
  isForeign?: boolean;
  reference?: Reference;
  /** Whether it is left out, so that a worker must not touch it. */
  isAbsent?: boolean;
  /** For a value that workers make again: how it is reached, and why it could not be copied. */
  remade?: RemadeValue;
  /** Undefined if it could be copied instead. */
  refusal?: Error | undefined;
  /** Whether something depends on its being this very function and not an equal one. */
  hasIdentity?: boolean;
  /** Whether something may keep hold of it. */
  escapes?: boolean;
  /** Whether some function assigns to a member of it. */
  isChanged?: boolean;
  /** The class of an instance of which only some fields cross. */
  type?: object | undefined;
  /** The members that cross, for an object of which only some do. */
  members?: Map<string, unknown>;
}

/** Decides how values cross, in a graph that does not simply copy all that it reaches. */
export interface Strategy {
  /** Adds a value. `copy` adds it as any other graph would. */
  add(value: unknown, route: CaptureRoute, usage: Usage | undefined, copy: () => void): void;
  /** Stands in for `includeLinked`. */
  link?(value: object, route: CaptureRoute, role: LinkRole): Link | undefined;
  /** Whether the codec must ask about an object inside data. */
  isOpaque?(value: object): boolean;
  /** Throws for an object in an item that must not be copied. */
  checkItem?(object: object): void;
  readonly symbols?: SymbolNames;
}

/** Ends the growth of a graph that has used up its budget. It is no refusal, so nothing inside catches it. */
export class OverBudget extends Error {}

/** So much text is parsed in a few milliseconds. */
export const FEW_CHARS = 8000;

const MOST_NODES = 5000;
/** A chain of closures is followed this far on the stack. */
const MOST_DEPTH = 64;

/** Everything that the callbacks of one run reach. */
export class CaptureGraph {
  readonly nodes: CaptureNode[] = [];
  readonly data: { value: unknown; route: CaptureRoute }[] = [];
  /** The nodes that have been described, and can no longer change. */
  readonly parts: Part[] = [];
  /** Modules that must load before the graph can be built in full. */
  readonly waits: Promise<void>[] = [];
  /** Refusals that can only be decided once all nodes are known. */
  readonly checks: (() => void)[] = [];
  /** The scripts of inline callbacks, whose functions are the user's wherever they are installed. */
  readonly inlineCallbacks: object[] = [];
  /** False once the graph is in use, and has to answer at once. */
  mayWait = true;
  /** Whether what cannot be copied may be remade, and whether also for methods that may not be called. */
  mayRemake = false;
  remakesForMethods = false;
  /** Whether to remake also what could be copied, if that would take much of a package along. */
  prefersRemaking = false;
  /** Why workers might give another answer than a loop. `isKnown` is more than a might. */
  readonly doubts: { readonly error: CaptureError; readonly isKnown: boolean }[] = [];
  readonly trials: (Omit<Trial, 'root'> & { readonly root: object })[] = [];
  /** What the application has put on built-in objects, and the packages' modules that did so. */
  readonly patches = new Map<
    string,
    Omit<Patch, 'slots'> & { readonly parts: readonly unknown[] }
  >();
  readonly patchingModules: string[] = [];
  /** Whether the callbacks can stay on the calling thread if they are refused. */
  mayStay = false;
  /** Whether the callback is set-up that every thread runs. */
  isSetUp = false;
  /** Whether each thread will say when it is done with the callbacks. */
  willRelease = false;
  /** Without one, all is copied but for other packages. */
  strategy: Strategy | undefined;
  /** How much more text it may parse. */
  budgetChars = Infinity;
  /** Called before it searches a package, or parses more than a little. It may throw `OverBudget`. */
  beforeCostlyStep: (() => void) | undefined;
  private spentChars = 0;
  /** Whether data may hold an object that is a part of its own. */
  hasObjectParts = false;
  private depth = 0;
  private readonly postponed: (() => void)[] = [];
  private readonly byValue = new Map<unknown, CaptureNode>();
  private readonly dataByValue = new Map<unknown, number>();

  constructor(
    readonly cache: CaptureCache,
    readonly snapshot: Snapshot,
  ) {}

  get callsCaller(): boolean {
    return this.nodes.some(({ value }) => standIns.get(value as object)?.kind === 'onCaller');
  }

  /** Notes the callbacks that are written at their call. */
  noteCallbacks(callbacks: readonly Callback[]): void {
    for (const { fn } of callbacks) {
      const analysis = nameOf(fn) === '' ? this.cache.textOf(fn).analysis : undefined;
      if (analysis?.form === 'arrow' && analysis.variables.length > 0)
        this.inlineCallbacks.push(fn);
    }
  }

  /** Takes a function's text off the budget, before it is parsed. */
  spend(fn: object): void {
    const { length } = sourceOf(fn);
    if ((this.budgetChars -= length) < 0) throw new OverBudget();
    if ((this.spentChars += length) > FEW_CHARS) this.beforeCostlyStep?.();
  }

  /** Runs `grow` now, or, deep in a chain of closures, once the stack has unwound. */
  nest(grow: () => void): void {
    if (this.depth >= MOST_DEPTH) return void this.postponed.push(grow);
    this.depth++;
    try {
      grow();
      while (this.depth === 1 && this.postponed.length > 0) this.postponed.pop()!();
    } finally {
      if (--this.depth === 0) this.postponed.length = 0;
    }
  }

  add(value: unknown, route: CaptureRoute, describe: () => Part): CaptureNode {
    if (this.nodes.length >= MOST_NODES) {
      const problem = `it reaches more than ${MOST_NODES} functions. Load that code with import() in using().`;
      throw refuse(route, problem);
    }
    const node = { index: this.nodes.length, value, route, describe };
    this.nodes.push(node);
    this.byValue.set(value, node);
    return node;
  }

  addReference(value: object, route: CaptureRoute, reference: Reference): CaptureNode {
    const settings = reference.from === IMPORTED ? undefined : settingsOf(value, reference);
    const node = this.add(value, route, () => ({ kind: 'reference', reference, settings }));
    node.isForeign = true;
    node.reference = reference;
    return node;
  }

  /** Adds a value that stays what it is, to a graph that stays on this thread. */
  addOriginal(value: object, route: CaptureRoute): void {
    const reference =
      typeof value === 'function' ? (findInLibrary(value) ?? findGlobal(value)) : undefined;
    // A reference has a name, by which later runs can be given the same rebuilt functions.
    if (reference) this.addReference(value, route, reference);
    else this.addDatum(value, route);
  }

  addDatum(value: unknown, route: CaptureRoute): void {
    this.dataByValue.set(value, this.data.push({ value, route }) - 1);
  }

  nodeOf(value: unknown): CaptureNode | undefined {
    return this.byValue.get(value);
  }

  /** Whether all of `value` crosses. */
  hasWhole(value: unknown): boolean {
    const node = this.byValue.get(value);
    return this.dataByValue.has(value) || (node !== undefined && !node.members);
  }

  /** Where the other thread finds a value that is in the graph, or a primitive. */
  readonly slotOf = (value: unknown): Slot => {
    const node = this.byValue.get(value);
    if (node && !node.members) return { part: node.index };
    const datum = this.dataByValue.get(value);
    if (datum !== undefined) return { datum };
    return node ? { part: node.index } : { value };
  };

  /** The cell of a variable that some function assigns to. */
  cellOf(variable: Variable): CaptureNode | undefined {
    return this.byValue.get(variable);
  }

  /** Runs `grow`, and takes back what it added if it throws. */
  atomically<T>(grow: () => T): T {
    const [nodes, data, checks] = [this.nodes.length, this.data.length, this.checks.length];
    const postponed = this.postponed.length;
    try {
      return grow();
    } catch (error) {
      for (const { value } of this.nodes.splice(nodes)) this.byValue.delete(value);
      for (const { value } of this.data.splice(data)) this.dataByValue.delete(value);
      this.checks.length = checks;
      this.postponed.splice(postponed);
      for (const node of this.nodes)
        if (!this.byValue.has(node.value)) this.byValue.set(node.value, node);
      throw error;
    }
  }

  runChecks(): void {
    for (const check of this.checks) check();
  }

  /** Describes the nodes that are new since the last call. */
  seal(): void {
    for (let i = this.parts.length; i < this.nodes.length; i++) {
      this.parts.push(this.nodes[i]!.describe());
    }
  }
}
