import type { CallSite } from '../call-site.js';
import { isNative, sourceOf } from '../reflect.js';
import type {
  Callback,
  CaptureAttempt,
  CaptureOptions,
  CaptureRequest,
  DataWatch,
  LocalCallbacks,
  Reading,
  VariableWatch,
} from '../types.js';
import { refuseOwnWrites } from '../writes/own-writes.js';
import { CaptureAttempts } from './attempts.js';
import type { CaptureCache } from './cache.js';
import { CaptureGraph, FEW_CHARS } from './graph.js';
import { NamedData } from './named-data.js';
import { checkParameters } from './parameters.js';
import { pin } from './pin.js';
import { findReach, type Reach } from './reach.js';
import { receivers, Snapshot } from './snapshot.js';
import { watchVariables } from './watch.js';

const NEAR = { mostFunctions: 32, mostChars: FEW_CHARS };
/** Each function of another script takes a reading of its own, whenever the watch looks. */
const MOST_FAR_FUNCTIONS = 4;

/** The helpers near the callbacks, and their variables at one moment. */
interface Near {
  readonly snapshot: Snapshot;
  readonly reach: Reach;
  /** Whether the callbacks name no other code. */
  readonly isAll: boolean;
}

/**
 * What is read of a run's callbacks at the terminal's call. It takes a few readings of scopes and the
 * callbacks' own text, however large the program is. It never lists or loads a module.
 */
export class CallReading implements Reading {
  /** The variables since items last ran. */
  #snapshot: Snapshot | undefined;
  #near: Near | undefined;
  #isSimple: boolean | undefined;
  /** Set once the run must not see later assignments. */
  #pinned: Snapshot | undefined;
  #isWatched = false;
  #attempts: CaptureAttempts | undefined;

  constructor(
    private readonly cache: CaptureCache,
    private readonly callbacks: readonly Callback[],
    private readonly options: CaptureOptions & { readonly site: CallSite },
  ) {}

  get isSimple(): boolean {
    if (this.#isSimple !== undefined) return this.#isSimple;
    const roots = this.#roots();
    const isLight = (fn: object): boolean => isShort(fn) && !this.#hidesReceiver(fn);
    const near = roots.every(isLight) ? this.#readNear(1) : undefined;
    // Items may run before the variables are pinned, so this reading serves only the present call.
    if (near?.isAll) this.#near = near;
    return (this.#isSimple =
      near?.isAll === true && [...near.reach.variables.keys()].every(isLight));
  }

  check(): void {
    const graph = this.#graph(new Snapshot(this.cache));
    for (const callback of this.callbacks) checkParameters(graph, callback);
    const short = this.callbacks.filter(({ fn }) => isShort(fn));
    refuseOwnWrites(graph, short, this.options, () => {
      const { reach, isAll } = this.#readNear(1);
      return isAll ? reach.variables : undefined;
    });
  }

  noteItemsRan(): void {
    this.#near = this.#snapshot = undefined;
  }

  watch(hasHelpers: boolean): VariableWatch {
    this.#isWatched = true;
    const { snapshot, reach } = (this.#near ??= this.#readNear(
      hasHelpers ? MOST_FAR_FUNCTIONS : 0,
    ));
    return watchVariables(this.cache, snapshot, reach);
  }

  watchData(): DataWatch {
    const { snapshot, reach } = this.#readNear(1);
    return new NamedData(this.cache, snapshot, [...reach.variables.keys()].filter(isShort));
  }

  pin(): LocalCallbacks {
    const { snapshot, reach } = (this.#near ??= this.#readNear(MOST_FAR_FUNCTIONS));
    this.#pinned = snapshot;
    return pin(this.#graph(snapshot), this.callbacks, reach.variables);
  }

  capture(request: CaptureRequest): CaptureAttempt {
    const { cache, callbacks, options } = this;
    this.#attempts ??= new CaptureAttempts(cache, callbacks, options);
    if (request.isEager) this.#pinned ??= new Snapshot(cache);
    const snapshot = this.#pinned ?? new Snapshot(cache);
    // Imported code would see the assignment that the watch has found.
    const hasChanged = this.#pinned && this.#isWatched;
    const ask = hasChanged || callbacks.length === 0 ? undefined : request.ask;
    return this.#attempts.next(snapshot, { ...request, ask });
  }

  #graph(snapshot: Snapshot): CaptureGraph {
    const graph = new CaptureGraph(this.cache, snapshot);
    graph.willRelease = this.options.willRelease ?? false;
    graph.noteCallbacks(this.callbacks.filter(({ fn }) => isShort(fn)));
    return graph;
  }

  /** Whether reading the function's `this` would take the debugger. */
  #hidesReceiver(fn: object): boolean {
    if (!/\bthis\b/.test(sourceOf(fn)) || receivers.has(fn)) return false;
    return this.cache.textOf(fn).analysis?.variables.some(({ name }) => name === 'this') ?? false;
  }

  /** The callbacks that may have variables. */
  #roots(): object[] {
    const hasVariables = (fn: object): boolean =>
      !isShort(fn) ||
      isNative(sourceOf(fn)) ||
      this.cache.textOf(fn).analysis?.variables.length !== 0;
    return this.callbacks.map(({ fn }) => fn).filter(hasVariables);
  }

  /** It follows no more helpers once it has met `mostFar` of other scripts. */
  #readNear(mostFar: number): Near {
    const snapshot = (this.#snapshot ??= new Snapshot(this.cache));
    const scriptOf = (fn: object) => snapshot.environmentOf(fn)?.position?.script;
    const roots = this.#roots();
    const scripts = new Set(roots.map(scriptOf));
    let far = 0;
    const follows = (fn: object): boolean => {
      if (far >= mostFar) return false;
      if (scripts.has(scriptOf(fn))) return true;
      // Indexing the built-in modules takes milliseconds, and none is an ES module.
      const mayBeBuiltIn = !snapshot.environmentOf(fn)?.scopes.at(-1)?.isModule;
      if (mayBeBuiltIn && this.cache.modules?.known(fn)?.from === 'builtin') return false;
      far++;
      return true;
    };
    const reach = findReach(this.cache, snapshot, roots, { ...NEAR, follows });
    return { snapshot, reach, isAll: reach.isWhole && far === 0 };
  }
}

const isShort = (fn: object): boolean => sourceOf(fn).length <= NEAR.mostChars;
