import type { PackedCallbacks } from '../bundle.js';
import type { CallSite } from '../call-site.js';
import { CaptureError, describeDoubt, refuseFinally } from '../errors.js';
import { userGlobals } from '../references/globals.js';
import { isObject, nameOf, prototypeOf } from '../reflect.js';
import type { SetUp } from '../set-up.js';
import { standIns } from '../stand-ins.js';
import type {
  AnyFunction,
  Callback,
  Capture,
  CapturedState,
  CaptureOptions,
  CaptureReader,
  ItemWrites,
  LocalCallbacks,
  Packet,
  Purity,
  Wire,
} from '../types.js';
import { estimateCopyMs } from '../values/index.js';
import { kindOf } from '../values/kinds.js';
import { readsElementsOf } from '../writes/aliases.js';
import { auditWrites, refusalOf, UNKNOWN_WRITES, type Writes } from '../writes/audit.js';
import { checkPackageState } from '../writes/package-state.js';
import { isReadOnly, mayChangeUnknown } from '../writes/proof.js';
import { purityOf } from '../writes/purity.js';
import { carriesOn } from '../writes/scratch.js';
import type { CaptureCache } from './cache.js';
import type { Reference } from '../platform.js';
import { findExportsInData } from './exported.js';
import { CaptureGraph } from './graph.js';
import { include, includeChanged, includeLinked } from './include.js';
import { rebuildLocally } from './local.js';
import { checkParameters } from './parameters.js';
import { includePatches } from './patches.js';
import { readerOf } from './reader.js';
import { refuse, routeFrom, subjectOf, toVariable } from './route.js';
import { doubtAboutSamples } from './samples.js';
import { Sender } from './sender.js';
import { badlyRemade, findSetUp, modulesOf, replayedReference } from './set-up.js';
import type { Snapshot } from './snapshot.js';
import { rootsOf, WatchedState } from './state.js';
import { UnrepeatedState } from './unrepeated.js';
import { WatchHistory, type WatchKind } from './watch-history.js';

const PART_COST_MS = 0.01;
/** Watching data takes so many times as long as copying it. */
const WATCH_PER_COPY = 12;

/** The terminal's call, and the variables as they were then. */
export interface CaptureMoment {
  readonly site: CallSite;
  readonly snapshot: Snapshot;
  /** False if the call has returned. */
  readonly isInCall: boolean;
  /** How much text may be copied. With more, the capture throws `OverBudget`. */
  readonly budgetChars?: number;
  readonly beforeCostlyStep?: (() => void) | undefined;
}

/** The callbacks of one run, from the moment of the terminal call. */
export class CapturedCallbacks implements Capture {
  readonly ready: Promise<void> | undefined;
  doubt: CaptureError | undefined;
  private readonly snapshot: Snapshot;
  private readonly site: CallSite;
  private graph!: CaptureGraph;
  private writes: Writes | undefined;
  /** The set-up that workers get, and how many modules the graph had when it was found. */
  private setUp: { readonly found: SetUp | undefined; readonly modules: number } | undefined;
  private globalsBefore: ReadonlyMap<string, unknown> | undefined;
  private isInCall: boolean;
  private prefersRemaking = true;
  /** False once a worker has the graph. */
  private mayBuildAgain = true;
  private loadMs: number | undefined;
  private sender: Sender | undefined;
  private isProved: boolean | undefined;
  private watched: WatchedState | null | undefined;
  private unrepeated: UnrepeatedState | undefined;
  private rebuilt: LocalCallbacks | undefined;

  /** What the callbacks' packages export, and so must not be copied. */
  private readonly exported = new Map<object, Reference>();

  constructor(
    private readonly cache: CaptureCache,
    private readonly callbacks: readonly Callback[],
    private readonly options: CaptureOptions,
    private readonly moment: CaptureMoment,
  ) {
    ({ site: this.site, snapshot: this.snapshot, isInCall: this.isInCall } = moment);
    this.ready = this.build();
    this.isInCall = false;
  }

  get wire(): Wire {
    return this.open().wire;
  }

  get data(): unknown[] {
    return this.graph.data.map(({ value }) => value);
  }

  /** Whether workers are to make some captured value again. */
  get remakesValues(): boolean {
    return this.graph.nodes.some(({ remade }) => remade);
  }

  /** Whether its set-up is in doubt, as it may be for no other reason than that the call has returned. */
  get isUnsure(): boolean {
    const { isSure = true, lacksFrames = false } = this.setUp!.found ?? {};
    return !isSure || lacksFrames;
  }

  doubtAbout(items: readonly unknown[], result: unknown): Error | undefined {
    if (!this.canCheck) return undefined;
    return doubtAboutSamples(this.graph, items, result);
  }

  readsElementsOf(array: object): boolean {
    return readsElementsOf(this.graph, array);
  }

  writesToItem(callback: Callback): ItemWrites | undefined {
    const known = this.writes?.itemWrites.get(callback);
    if (known || !callback.takesItem) return known;
    return mayChangeUnknown(this.graph) ? UNKNOWN_WRITES : undefined;
  }

  purityOf({ fn }: Callback): Purity {
    return purityOf(this.graph, fn);
  }

  reader(): CaptureReader {
    return readerOf(this.graph);
  }

  get callsCaller(): boolean {
    return this.graph.callsCaller;
  }

  local(): AnyFunction[] {
    return (this.rebuilt ??= rebuildLocally(this.graph, this.callbacks)).functions;
  }

  /** Keeps later runs from doubting, replaying or refusing what each thread has made for itself. */
  finishSetUp(): void {
    const { everyThread, globalsOfEveryThread } = this.cache;
    const position = this.snapshot.environmentOf(this.callbacks[0]!.fn)?.position;
    if (position) everyThread.set(JSON.stringify(position), position);
    for (const [name, value] of userGlobals()) {
      const isNew = isObject(value) && value !== this.globalsBefore?.get(name);
      if (isNew) globalsOfEveryThread.set(value, { from: 'global', path: [name] });
    }
  }

  release(): void {
    this.rebuilt?.release();
  }

  packCostMs(): number {
    const { data, nodes } = this.graph;
    const dataMs = data.reduce((ms, { value }) => ms + estimateCopyMs(value), 0);
    return nodes.length * PART_COST_MS + dataMs * (this.isChecked ? 1 + WATCH_PER_COPY : 1);
  }

  loadCostMs(): number {
    const { modules, sentModules } = this.cache;
    const unsent = (): string[] => this.dependencies().filter((url) => !sentModules.has(url));
    return (this.loadMs ??= modules?.loadCostMs?.(unsent()) ?? 0);
  }

  watchState(aheadMs = Infinity): CapturedState | undefined {
    const { graph } = this;
    if (this.watched === undefined && this.callbacks.length > 0) {
      const all = this.isChecked ? rootsOf(graph) : [];
      const isDue = this.historyOf('run').isDue(all, aheadMs || Infinity);
      const roots = all.filter(({ kind }) => isDue || kind !== 'module');
      const isRepeated = roots.length < all.length || (!!this.options.repeatsAll && this.isChecked);
      const mayChange = isRepeated || !!this.writes?.changed.size || roots.some(({ cell }) => cell);
      const onLargePassed = (): void => this.historyOf('run').notePassed(roots);
      const given = { subject: subjectOf(this.callbacks), mayChange, onLargePassed };
      this.watched = roots.length > 0 || isRepeated ? new WatchedState(graph, roots, given) : null;
      if (this.watched?.captured) this.open().captured.constants = this.watched.watch.constants;
    }
    return this.watched?.captured;
  }

  checkUnrepeated(aheadMs: number): (() => void) | undefined {
    const { cache, callbacks, options } = this;
    if (this.unrepeated || !cache.checking || callbacks.length === 0 || !this.mayChangeState)
      return undefined;
    this.watchState(aheadMs);
    if (this.isChecked && !this.watched?.watch.hasSharedMemory) return undefined;
    const history = this.historyOf(this.canCheck ? 'next item' : 'settings');
    this.unrepeated = new UnrepeatedState(this.graph, history);
    if (this.canCheck) return this.unrepeated.watch(this.writes, subjectOf(callbacks), aheadMs);
    if (!options.mayStay) this.unrepeated.noteSettings();
    return undefined;
  }

  pack(): Packet {
    try {
      const packet = this.open().pack(this.roots());
      this.mayBuildAgain = false;
      const state = (this.watched?.captured ? this.watched : this.unrepeated)?.pack(this.graph);
      if (!state) return packet;
      const subject = subjectOf(this.callbacks);
      return { ...packet, data: { ...(packet.data as PackedCallbacks), state, subject } };
    } catch (error) {
      // The caller's first items may have filled a package's instance with what only a replay can make.
      if (!this.mayBuildAgain || !(error instanceof CaptureError)) throw error;
      this.mayBuildAgain = false;
      const waiting = this.build();
      waiting?.catch(() => {});
      if (waiting || this.doubt) throw error;
      return this.pack();
    }
  }

  /** Whether the callbacks may change state, and the run can check that by repeating items. */
  private get isChecked(): boolean {
    return this.canCheck && this.mayRepeat && (!!this.options.repeatsAll || this.mayChangeState);
  }

  /** Whether this thread can watch state, and can take the run over if that changes. */
  private get canCheck(): boolean {
    return !!this.options.callerWorks && !!this.cache.checking;
  }

  private get mayRepeat(): boolean {
    const hasStandIns = this.graph.nodes.some(({ value }) => standIns.has(value as object));
    return !!this.options.mayRepeat && !hasStandIns;
  }

  private get mayChangeState(): boolean {
    return !(this.isProved ??= isReadOnly(this.graph, this.callbacks));
  }

  private historyOf(kind: WatchKind): WatchHistory {
    const watches = (this.cache.textOf(this.callbacks.at(-1)!.fn).watches ??= {});
    return (watches[kind] ??= new WatchHistory());
  }

  private build(): Promise<void> | undefined {
    const { callbacks, site, isInCall, options } = this;
    let graph = this.grow([]);
    if (graph.waits.length > 0) {
      if (isInCall) this.cache.reader.keepFrames?.(site);
      return Promise.all(graph.waits).then(() => this.build());
    }
    const found = findSetUp(graph, site, isInCall);
    const failed = badlyRemade(graph, found);
    if (failed.some(({ refusal }) => !refusal)) {
      this.prefersRemaking = false;
      try {
        return this.build();
      } catch (error) {
        // What cannot be copied after all is left to a replay that workers will check.
        if (failed.some(({ remade }) => !found || found.missing.includes(remade!.id))) throw error;
        this.prefersRemaking = true;
      }
    } else if (failed[0]) throw failed[0].refusal!;
    // The audit needs the text of the classes, which the next graph only refers to.
    const audit = options.isSetUp
      ? undefined
      : auditWrites(graph, callbacks, options.sampleItem, options);
    if (!options.isSetUp) checkPackageState(graph, found);
    if (found?.classes.length) {
      const { doubts, trials } = graph;
      graph = this.grow(found.classes);
      graph.doubts.push(...doubts);
      graph.trials.push(...trials);
    }
    if (audit) includeChanged(graph, audit.changed);
    this.writes = audit;
    this.graph = graph;
    this.setUp = { found, modules: modulesOf(graph).length };
    if (found?.difference) graph.doubts.push({ error: this.differenceIn(found), isKnown: true });
    if (options.isSetUp) this.globalsBefore = userGlobals();
    this.settleDoubts();
    this.warnOfCarriedState();
    return undefined;
  }

  /** The graph of all that the callbacks reach. `replayed` are classes that a worker's replay declares. */
  private grow(replayed: readonly object[], remakesForMethods = false): CaptureGraph {
    const { cache, callbacks } = this;
    const graph = new CaptureGraph(cache, this.snapshot);
    graph.willRelease = this.options.willRelease ?? false;
    graph.isSetUp = this.options.isSetUp ?? false;
    graph.mayRemake = true;
    graph.prefersRemaking = this.prefersRemaking;
    graph.remakesForMethods = remakesForMethods;
    graph.mayStay = this.options.mayStay ?? false;
    graph.budgetChars = this.moment.budgetChars ?? Infinity;
    graph.beforeCostlyStep = this.moment.beforeCostlyStep;
    graph.noteCallbacks(callbacks);
    for (const type of replayed)
      graph.addReference(type, routeFrom(`The class ${nameOf(type)}`), replayedReference(type));
    for (const [value, reference] of this.exported)
      graph.addReference(
        value,
        toVariable(routeFrom(callbacks[0]!), reference.path.join('.')),
        reference,
      );
    graph.hasObjectParts = this.exported.size > 0;
    for (const callback of callbacks) checkParameters(graph, callback);
    for (const callback of callbacks) include(graph, callback.fn, routeFrom(callback));
    this.includeItemClass(graph);
    if (callbacks[0]) includePatches(graph, routeFrom(callbacks[0]));
    if (graph.waits.length > 0) return graph;
    const exported = graph.mayStay ? findExportsInData(graph) : [];
    if (exported.some(([value]) => !this.exported.has(value))) {
      for (const entry of exported) this.exported.set(...entry);
      return this.grow(replayed, remakesForMethods);
    }
    graph.mayWait = graph.mayRemake = false;
    [graph.budgetChars, graph.beforeCostlyStep] = [Infinity, undefined];
    try {
      graph.runChecks();
    } catch (error) {
      // A method that was thought not to be called is, and may need a value that has to be remade.
      if (remakesForMethods || !cache.findSetUp) throw error;
      return this.grow(replayed, true);
    }
    return graph;
  }

  /** The items' class crosses anyway. Here its methods are audited, and its package's set-up is found. */
  private includeItemClass(graph: CaptureGraph): void {
    const { sampleItem } = this.options;
    const { family, type } = isObject(sampleItem)
      ? kindOf(prototypeOf(sampleItem))
      : { family: '', type: undefined };
    if (family !== 'form' || !type) return;
    try {
      graph.atomically(() =>
        includeLinked(graph, type, routeFrom(`its class ${nameOf(type)}`), 'class'),
      );
    } catch (error) {
      // The check of the first item says so, in the right words.
      if (!(error instanceof CaptureError)) throw error;
    }
  }

  private differenceIn({ difference }: SetUp): CaptureError {
    return refuse(
      routeFrom(this.callbacks[0]!),
      `${difference}. Return the values from the callback, and combine them afterwards.`,
    );
  }

  private settleDoubts(): void {
    const { doubts } = this.graph;
    const doubt = doubts.find(({ isKnown }) => isKnown) ?? doubts[0];
    if (!doubt) return;
    if (this.options.mayStay) this.doubt = doubt.error;
    else if (doubt.isKnown) throw refuseFinally(doubt.error);
    else this.warn(doubt.error);
  }

  /** Where a pipeline is not checked, a helper that carries a value from item to item gets a warning. */
  private warnOfCarriedState(): void {
    if (this.options.callerWorks === undefined || this.canCheck || this.doubt) return;
    const write = this.writes?.findLasting().find(carriesOn);
    if (write) this.warn(refusalOf(write));
  }

  private warn(doubt: Error): void {
    this.cache.warn(this.site, describeDoubt(doubt));
  }

  /** The set-up for the graph as it is now: items and captured data may have brought more packages. */
  private plans(): unknown[] {
    for (const url of this.dependencies()) this.cache.sentModules.add(url);
    const modules = modulesOf(this.graph).length;
    if (modules > this.setUp!.modules) {
      const found = findSetUp(this.graph, this.site, false);
      if (found?.difference) throw this.differenceIn(found);
      this.setUp = { found, modules };
    }
    return this.setUp!.found?.plans() ?? [];
  }

  /** The modules and packages that a worker loads for the callbacks. */
  private dependencies(): string[] {
    return [...modulesOf(this.graph), ...(this.setUp!.found?.folders ?? [])];
  }

  private roots(): number[] {
    return this.callbacks.map(({ fn }) => this.graph.nodeOf(fn)!.index);
  }

  private open(): Sender {
    return (this.sender ??= new Sender(
      () => this.graph,
      () => this.plans(),
      this.cache.evaluate,
    ));
  }
}
