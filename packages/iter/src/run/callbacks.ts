import { currentCallSite } from '@pariter/transfer';
import type { AnyFunction, CallSite, Capture, Closures, Wire } from '@pariter/transfer';
import type { Segment } from '../compile/segment.js';
import type { BoundCallback, State } from '../flow/callback.js';
import { has, Trait, type Flow } from '../flow/flow.js';
import type { CallerHost } from '../flow/sink.js';
import { currentPlatform } from '../platform.js';
import type { Settings } from '../settings.js';
import { ThreadContext } from '../thread/context.js';
import { ThreadStates } from '../thread/states.js';
import { Fallback } from './fallback.js';

/** All of a run's callbacks and states, and the forms in which the calling thread uses them. */
export class RunCallbacks implements CallerHost {
  readonly thread: ThreadContext;
  readonly fallback: Fallback;
  /** The calling thread's, once it has any. */
  ownStates: ThreadStates | undefined;
  /** Called if a capture is about to take long. */
  beforeSlowCapture: (() => void) | undefined;
  readonly #segment: Segment;
  readonly #closures: Closures;
  #lists: { callbacks: BoundCallback[]; states: State[] } | undefined;
  #capture: Capture | undefined;
  #site: CallSite | undefined;
  #isReady = false;
  #rebuilt: AnyFunction[] | undefined;

  /** @param segment - The run's last segment. @param mayUseWorkers - False if it stays on one thread. */
  constructor(
    segment: Segment,
    closures: Closures,
    settings: Settings,
    public mayUseWorkers: boolean,
  ) {
    this.#segment = segment;
    this.#closures = closures;
    this.fallback = new Fallback(settings, closures, () => this.#site);
    // A run that stays on one thread may capture anything, so its wire must not need its callbacks.
    let ownWire: Wire | undefined;
    this.thread = new ThreadContext(mayUseWorkers && !settings.sequentialFallback, () =>
      this.#capture && this.mayUseWorkers
        ? this.#capture.wire
        : (ownWire ??= closures.capture([]).wire),
    );
  }

  get callbacks(): readonly BoundCallback[] {
    return this.#list().callbacks;
  }

  get states(): readonly State[] {
    return this.#list().states;
  }

  get hasTeardown(): boolean {
    return this.#segment.hasState && this.states.some((state) => 'init' in state && state.teardown);
  }

  /** Whether the caller runs the callbacks as they were at the capture, and not the originals. */
  get isRebuilt(): boolean {
    return this.#rebuilt !== undefined;
  }

  /** Reads the callbacks' variables, the first time. Throws what must be refused. */
  capture(): Capture {
    return (this.#capture ??= this.#closures.capture(this.callbacks, {
      // After an awaited step, the rest of a block may run when the run is already over.
      willRelease: !this.#segment.isAsync,
      mayStay: this.fallback.isAllowed,
      sampleItem: firstItemOf(this.#segment.flow),
      beforeSlowStep: this.beforeSlowCapture,
      site: (this.#site ??= currentCallSite()),
    }));
  }

  /** Why workers might give another answer than a loop, if they might. */
  get doubt(): Error | undefined {
    const doubt = this.capture().doubt ?? this.#segment.sink.doubt;
    if (doubt || !has(this.#segment.flow, Trait.Overlaps)) return doubt;
    return currentPlatform().planning().doubtAboutWindows(this, this.#segment);
  }

  /** Says that the caller will start no more callbacks. */
  release(): void {
    this.#capture?.release?.();
  }

  /** Whether workers can be given the callbacks now. Throws if they must not be, or a doubt remains. */
  isReadyToSend(): boolean {
    const { doubt } = this;
    if (doubt) throw doubt;
    return this.#isReady || !this.capture().ready;
  }

  /** Captures the callbacks, and gives a promise if they cannot be rebuilt or sent just yet. */
  whenReady(): Promise<void> | undefined {
    if (this.#isReady) return undefined;
    return this.capture().ready?.then(() => void (this.#isReady = true));
  }

  /** Makes this a run on one thread, before any item has run. */
  stayOnCaller(): void {
    this.mayUseWorkers = this.thread.refusesObjectKeys = false;
  }

  /**
   * For a run that stays on one thread: refuses only a callback that expects more arguments. Gives a
   * promise while that check, or the means to clone values, has yet to load.
   */
  prepareAlone(): Promise<void> | undefined {
    const { callbacks, upstreamCallbacks, clones } = this.#segment;
    const overdeclared = callbacks.find(expectsMore) ?? upstreamCallbacks.find(expectsMore);
    if (overdeclared) return this.#closures.capture([overdeclared]).ready;
    return clones ? this.#closures.capture([]).ready : undefined;
  }

  /** Shields the caller's share of the run from later assignments to captured variables. */
  rebuild(): void {
    this.#rebuilt ??= this.capture().local();
  }

  /** The functions that the calling thread should call for a segment. */
  functionsOf({ callbacks }: Segment): AnyFunction[] {
    return callbacks.map((callback) => this.#functionOf(callback));
  }

  functionOf(callback: BoundCallback): AnyFunction {
    if (this.#capture && this.mayUseWorkers) this.rebuild();
    return this.#functionOf(callback);
  }

  #functionOf(callback: BoundCallback): AnyFunction {
    return this.#rebuilt?.[this.callbacks.indexOf(callback)] ?? callback.fn;
  }

  stateOf({ state }: Pick<BoundCallback, 'state'>): unknown {
    return state && this.ownStates?.values[this.states.indexOf(state)];
  }

  /** Makes the calling thread's states, once. Gives a promise only if one of them is async. */
  openStates(threadIndex: number): Promise<unknown> | undefined {
    if (this.ownStates) return undefined;
    return (this.ownStates = new ThreadStates()).open(
      this.states.map((state) =>
        'init' in state
          ? {
              init: () => this.#functionOf(state.init)(threadIndex as never),
              teardown: state.teardown && this.#functionOf(state.teardown),
            }
          : { init: () => this.thread.clone(state.value) },
      ),
    );
  }

  #list(): { callbacks: BoundCallback[]; states: State[] } {
    if (this.#lists) return this.#lists;
    const { callbacks, upstreamCallbacks, sink } = this.#segment;
    const steps = [...upstreamCallbacks, ...callbacks];
    // A segment lists each step before its input. States open in the order in which they were declared.
    const ofSink = sink.callbacks ?? [];
    const ofFlow = [...callbacks.slice(0, callbacks.length - ofSink.length), ...upstreamCallbacks];
    const users = [...ofFlow.reverse(), ...ofSink, sink.inOrder];
    const states = [...new Set(users.flatMap((user) => user?.state ?? []))];
    const inits = states.flatMap((state) =>
      'init' in state ? [state.init, ...(state.teardown ? [state.teardown] : [])] : [],
    );
    return (this.#lists = { callbacks: [...new Set([...inits, ...steps])], states });
  }
}

/** Whether the callback looks like an inline arrow that declares a parameter it will not get. */
function expectsMore({ fn, arity }: BoundCallback): boolean {
  return fn.length > arity && fn.name === '' && !('prototype' in fn);
}

/** The first item of the flow's first source, if that is at hand. */
function firstItemOf(flow: Flow): unknown {
  const { source, inputs } = flow;
  // Writes to shared memory count as no writes to the item, so a window stands in that is not shared.
  if (has(flow, Trait.Overlaps)) return new Float64Array(1);
  if (source?.kind === 'array') return source.values[0];
  if (source?.kind === 'queue') return source.seeds[0];
  const first = source?.kind === 'stream' ? source.upstream[0] : inputs[0];
  return first && firstItemOf(first);
}
