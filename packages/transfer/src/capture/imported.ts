import type { PackedCallbacks, PackedChange, PackedImports, Suspect } from '../bundle.js';
import { CaptureError, isRefusedAtCall } from '../errors.js';
import type { ModuleState } from '../imports.js';
import { isObject, sourceOf } from '../reflect.js';
import type { AnyFunction, Callback, Capture, CaptureOptions, ItemWrites } from '../types.js';
import type { CapturedState, Packet, Wire } from '../types.js';
import { estimateCopyMs } from '../values/index.js';
import { readsElementsOf } from '../writes/aliases.js';
import { auditWrites, refusalOf, UNKNOWN_WRITES } from '../writes/audit.js';
import type { LocalWrite } from '../writes/local-writes.js';
import { isCollection } from '../writes/methods.js';
import { checkPackageState } from '../writes/package-state.js';
import type { CaptureCache } from './cache.js';
import { CaptureGraph } from './graph.js';
import { type ImportSetting, ImportStrategy } from './import-strategy.js';
import { type IncludedChange, includeState } from './imported-state.js';
import { include } from './include.js';
import { includePatches } from './patches.js';
import { pin } from './pin.js';
import { type CaptureRoute, refuse, routeFrom, subjectOf, toVariable } from './route.js';
import { Sender } from './sender.js';
import type { Snapshot } from './snapshot.js';
import {
  type CallerRoot,
  CallerWatch,
  rootsOf,
  variableRoot,
  WatchedState,
  type WatchOptions,
} from './state.js';

/** What a round of imports knows. */
export interface ImportContext extends Omit<ImportSetting, 'state'> {
  readonly firstItems: readonly unknown[];
  /** Whether there is time for another survey. */
  readonly mayWant: boolean;
  /** When copying what the callbacks capture has taken too long. */
  readonly deadline: number;
}

/** How much text the closures around a call may have. */
const MOST_CHARS = 400_000;
/** How much of the imported code around the callbacks is read for writes. */
const NEAR = { chars: 12_000, functions: 32 };
/** How much is read before a write counts as lost. Other code may show it to be scratch space. */
const FAR = { chars: 80_000, functions: 256 };

const LARGEST_ITEM_MS = 2;

/** A run's callbacks, for workers that import the program's modules. */
export class ImportedCallbacks implements Capture {
  readonly ready = undefined;
  readonly isImported = true;
  doubt: CaptureError | undefined;
  data: unknown[] = [];
  /** If it does not, a copy is the better way, since all of that is read. */
  importsAnything = false;
  readonly #state: ModuleState;
  readonly #graph: CaptureGraph;
  readonly #strategy: ImportStrategy;
  /** How many of the graph's nodes the callbacks and their items lead to. The rest are state. */
  #callbackNodes = 0;
  #captured: [name: string, value: unknown][] = [];
  readonly #entries: unknown[][] = [];
  #changes: IncludedChange[] = [];
  /** For each copied object: how many of the weak collections have been asked about it. */
  readonly #asked = new Map<object, number>();
  readonly #suspects: (Omit<Suspect, 'slot'> & { readonly value: unknown })[] = [];
  /** Of all the state that the callbacks lead to, and of what the nearest helpers' text writes to. */
  #roots: CallerRoot[] = [];
  readonly #written: CallerRoot[] = [];
  #watched: WatchedState | undefined;
  #itemWrites: ReadonlyMap<Callback, ItemWrites> | undefined;
  #sender: Sender | undefined;
  #packed: PackedCallbacks | undefined;
  #stopListening: (() => void) | undefined;

  constructor(
    private readonly cache: CaptureCache,
    private readonly snapshot: Snapshot,
    private readonly callbacks: readonly Callback[],
    private readonly options: CaptureOptions,
    context: ImportContext,
  ) {
    this.#state = context.importer.currentState();
    const graph = (this.#graph = new CaptureGraph(cache, snapshot));
    this.#strategy = graph.strategy = new ImportStrategy(graph, { ...context, state: this.#state });
    this.#strategy.deadline = context.deadline;
    graph.mayWait = false;
    graph.budgetChars = MOST_CHARS;
    graph.noteCallbacks(callbacks);
    this.#strategy.mayWant = context.mayWant;
    this.#grow(context.firstItems);
    this.#strategy.mayWant = false;
  }

  /** The modules that must be surveyed before it can be finished. */
  get wanted(): string[] {
    return [...new Set(this.#strategy.wanted)];
  }

  get wire(): Wire {
    return this.#open().wire;
  }

  get callsCaller(): boolean {
    return this.#graph.callsCaller;
  }

  /** Looks for lost writes, and packs. An eager capture has no rehearsal to show a package's state. */
  finish(isEager: boolean): void {
    const graph = this.#graph;
    this.snapshot.skipsReceivers = true;
    try {
      this.#audit(NEAR);
    } catch (error) {
      if (!(error instanceof CaptureError) || isRefusedAtCall(error)) throw error;
      this.#suspects.length = this.#written.length = 0;
      this.#audit(FAR);
    } finally {
      this.snapshot.skipsReceivers = false;
    }
    this.#suspectModuleVariables();
    if (isEager) checkPackageState(graph, undefined);
    const doubt = graph.doubts.find(({ isKnown }) => isKnown)?.error;
    if (doubt && !this.options.mayStay) throw doubt;
    this.doubt = doubt;
    if (doubt) return;
    if (this.#mayRepeat) this.#watched = this.#watchState();
    this.pack();
  }

  watchState(): CapturedState | undefined {
    return this.#watched?.captured;
  }

  readsElementsOf(array: object): boolean {
    return readsElementsOf(this.#graph, array);
  }

  writesToItem(callback: Callback): ItemWrites {
    return this.#itemWrites?.get(callback) ?? UNKNOWN_WRITES;
  }

  /** False if an item may assign to a variable, which only the original callbacks would see. */
  get hasLocal(): boolean {
    const { snapshot } = this;
    const isAssigned = (fn: object, name: string): boolean => {
      const variable = snapshot.lookUp(fn, name);
      const isSuspect =
        this.#suspects.some((suspect) => suspect.variable === name) ||
        this.#written.some((root) => root.kind === 'variable' && root.name === name);
      return !!variable && (isSuspect || this.#graph.cellOf(variable) !== undefined);
    };
    return this.callbacks.every(({ fn }) =>
      (this.#graph.nodeOf(fn)!.analysis?.variables ?? []).every(
        ({ name }) => !isAssigned(fn, name),
      ),
    );
  }

  /** Only the callbacks themselves are rebuilt, since all that they call belongs to this thread's modules. */
  local(): AnyFunction[] {
    const { cache, snapshot, callbacks } = this;
    const copied = callbacks.filter(({ fn }) => this.#graph.nodeOf(fn)!.analysis);
    const near = new Map(copied.map(({ fn }) => [fn, undefined]));
    return pin(new CaptureGraph(cache, snapshot), callbacks, near).functions;
  }

  release(): void {
    this.#stopListening?.();
  }

  /** It is packed already, once for all workers. */
  packCostMs(): number {
    return 0;
  }

  /** Every worker gets the state of one moment, at which no callback was under way. */
  pack(): Packet {
    this.#packed ??= {
      ...(this.#open().pack(this.callbacks.map(({ fn }) => this.#graph.nodeOf(fn)!.index))
        .data as PackedCallbacks),
      imports: this.#describe(),
      state: this.#watched?.captured && this.#watched.pack(),
      subject: subjectOf(this.callbacks),
    };
    return { data: this.#packed, transfer: [] };
  }

  get #mayRepeat(): boolean {
    return !!this.options.mayRepeat && !this.#strategy.reachesOtherThreads;
  }

  /** Where the modules have more state than a watch can cover, it covers what is likeliest to matter. */
  #watchState(): WatchedState {
    const isApart = (value: object): boolean => this.#state.referenceTo(value) !== undefined;
    const subject = subjectOf(this.callbacks);
    const watch = (roots: CallerRoot[], more?: Partial<WatchOptions>) =>
      new WatchedState(this.#graph, roots, { subject, isApart, mayChange: true, ...more });
    const ofModules = this.#roots.filter(({ kind }) => kind === 'module');
    if (!new CallerWatch(this.#graph, ofModules, { isApart, skipsLarge: true }).watch.largeModules)
      return watch([...this.#written, ...this.#roots]);
    const tables = this.#roots.flatMap((root): CallerRoot | [] => {
      if (root.kind === 'variable') return root;
      const isTable = root.kind === 'data' && isCollection(root.value);
      return isTable ? { ...root, kind: 'object' } : [];
    });
    return watch([...this.#written, ...tables], { isComplete: false });
  }

  /** Throws for a lost write in as much of the program's own code as `most` allows. */
  #audit(most: typeof NEAR): void {
    let { chars } = most;
    const read = new Map<object, boolean>();
    const reads = (fn: object): boolean => {
      const { length } = sourceOf(fn);
      if (!read.has(fn) && length <= chars && read.size < most.functions) {
        read.set(fn, this.#strategy.isOwn(fn));
        if (read.get(fn)) chars -= length;
      }
      return read.get(fn) ?? false;
    };
    const excuses = (write: LocalWrite): boolean =>
      !write.isInline && (this.#mayRepeat || !!this.options.isUnordered) && this.#suspect(write);
    const { sampleItem } = this.options;
    const writes = auditWrites(this.#graph, this.callbacks, sampleItem, { reads, excuses });
    this.#itemWrites = writes?.itemWrites;
  }

  #grow(items: readonly unknown[]): void {
    const { callbacks } = this;
    const [graph, strategy] = [this.#graph, this.#strategy];
    const route = routeFrom(callbacks[0]!);
    for (const callback of callbacks) include(graph, callback.fn, routeFrom(callback));
    includePatches(graph, route);
    this.#includeEntries(route);
    const [data, nodes] = [[...graph.data], [...graph.nodes]];
    this.data = data.map(({ value }) => value);
    this.#roots = rootsOf(graph, nodes, data);
    this.#captured = [
      ...data,
      ...nodes.filter((node) => !node.analysis && !node.reference && !node.isAbsent),
    ]
      .filter(({ value }) => isObject(value))
      .map(({ route, value }) => [route.name, value]);

    if (strategy.wanted.length === 0) {
      strategy.finishData();
      this.#includeEntries(route);
    }
    // An item's classes and functions may lead to modules too.
    const captured = strategy.copied.size;
    if (estimateCopyMs(items) < LARGEST_ITEM_MS)
      include(graph, items, toVariable(route, 'an item'));
    strategy.noteSampled(this.#mayRepeat ? [...strategy.copied].slice(captured) : []);
    this.importsAnything = graph.nodes.some(({ value }) => this.#state.referenceTo(value));
    this.#callbackNodes = graph.nodes.length;
    strategy.deadline = Infinity;
    // Before another survey, the state serves only to find more modules for it.
    const changes = strategy.wanted.length > 0 ? this.#state.newChanges : this.#state.findChanges();
    this.#changes = includeState(graph, strategy, changes, route);
  }

  /** A copied function has its own copy of its module's variables, which must stay the same as the module's. */
  #suspectModuleVariables(): void {
    const graph = this.#graph;
    const seen = new Set<unknown>();
    for (const { value: fn, analysis, route, isForeign } of graph.nodes.slice(
      0,
      this.#callbackNodes,
    )) {
      for (const { name } of isForeign ? [] : (analysis?.variables ?? [])) {
        const variable = this.snapshot.lookUp(fn as object, name);
        if (!variable || seen.size === seen.add(variable).size) continue;
        const assigner = this.#state.findAssigner(variable.scope, name);
        if (!assigner) continue;
        const problem = `items assign to \`${name}\`, and each thread would change only its own copy. Pass the value as an argument, or return it.`;
        const { message } = refuse(toVariable(route, name), problem);
        include(graph, assigner, route);
        this.#suspects.push({ value: assigner, variable: name, message });
        if (graph.cellOf(variable))
          this.#suspects.push({ value: variable, variable: undefined, message });
      }
    }
  }

  /** Has workers watch what a write would change. False if that cannot be told. */
  #suspect(write: LocalWrite): boolean {
    const root = this.#rootOf(write);
    if (!root) return false;
    const { kind, name, value, cell } = root;
    if (this.#mayRepeat) {
      const isNew = !this.#written.some((each) => each.value === value && each.name === name);
      return !isNew || !!this.#written.push(root);
    }
    const variable = kind === 'variable' && !cell ? name : undefined;
    return !!this.#suspects.push({
      value: cell ?? value,
      variable,
      message: refusalOf(write).message,
    });
  }

  #rootOf({ fn, access, target, route }: LocalWrite): CallerRoot | undefined {
    const { root, path } = access.place;
    const { holder, name } = target;
    const graph = this.#graph;
    const steps = isCollection(holder) && access.kind !== 'call' ? path.slice(0, -1) : path;
    if (isObject(holder) && steps.every((step) => typeof step === 'string')) {
      if (!graph.nodeOf(holder)) include(graph, holder, toVariable(route, name));
      return { kind: 'object', name, value: holder };
    }
    if (path.length > 0 || access.kind === 'call') {
      // It is some element of what the way starts from.
      if (!this.#mayRepeat || !isObject(target.start)) return undefined;
      if (!graph.nodeOf(target.start)) include(graph, target.start, toVariable(route, name));
      return { kind: 'data', name, value: target.start };
    }
    const variable = typeof root === 'string' ? this.snapshot.lookUp(fn, root) : undefined;
    if (!variable) return undefined;
    if (graph.cellOf(variable)) return variableRoot(fn, variable);
    const reader = this.#state.referenceTo(fn)
      ? fn
      : this.#state.findAssigner(variable.scope, variable.name);
    if (reader) include(graph, reader, route);
    return reader && { kind: 'variable', name: variable.name, value: reader };
  }

  /** Adds what weak collections hold for the copied objects, as a compiler's private fields are. */
  #includeEntries(route: CaptureRoute): void {
    const { copied, weakCollections } = this.#strategy;
    const checked = this.#asked;
    for (let isDone = false; !isDone;) {
      isDone = true;
      for (const key of copied) {
        for (const table of weakCollections.slice(checked.get(key)) as WeakMap<object, unknown>[]) {
          if (!table.has(key)) continue;
          const entry = [table, key, 'get' in table ? table.get(key) : undefined];
          for (const part of entry)
            include(this.#graph, part, toVariable(route, 'a private field'));
          this.#entries.push(entry);
          isDone = false;
        }
        checked.set(key, weakCollections.length);
      }
    }
  }

  #describe(): PackedImports {
    const { slotOf } = this.#graph;
    const { signals } = this.#strategy;
    const isAborted = signals.length > 0 ? new Int32Array(new SharedArrayBuffer(4)) : undefined;
    const noteAbort = (): void => void Atomics.store(isAborted!, 0, 1);
    for (const signal of signals) signal.addEventListener('abort', noteAbort);
    this.#stopListening = () =>
      signals.forEach((signal) => signal.removeEventListener('abort', noteAbort));
    return {
      surveys: this.#state.surveys,
      changes: this.#changes.map(({ place, keys, isLast }): PackedChange => ({
        place,
        values: keys.map(slotOf),
        isLast,
      })),
      entries: this.#entries.map((entry) => entry.map(slotOf)),
      twins: [...this.#strategy.twins].flatMap((type) => {
        const reference = this.#graph.nodeOf(type)?.analysis && this.#state.referenceTo(type);
        return reference ? [[slotOf(type), reference] as const] : [];
      }),
      captured: this.#captured.map(([name, value]) => [name, slotOf(value)]),
      suspects: this.#suspects.map(({ value, ...rest }) => ({ ...rest, slot: slotOf(value) })),
      isAborted,
    };
  }

  #open(): Sender {
    return (this.#sender ??= new Sender(
      () => this.#graph,
      () => [],
      this.cache.evaluate,
      this.#state,
    ));
  }
}
