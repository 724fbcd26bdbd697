import { currentCallSite } from '@pariter/transfer';
import type {
  AnyFunction,
  CallSite,
  Capture,
  CaptureAttempt,
  CaptureOptions,
} from '@pariter/transfer';
import type { CaptureRequest, Closures, DataWatch, Reading, Wire } from '@pariter/transfer';
import type { Segment } from '../compile/segment.js';
import type { BoundCallback, State } from '../flow/callback.js';
import { has, Trait, type Flow } from '../flow/flow.js';
import type { CallerHost } from '../flow/sink.js';
import { currentPlatform } from '../platform.js';
import type { Settings } from '../settings.js';
import { ThreadContext } from '../thread/context.js';
import { ThreadStates } from '../thread/states.js';
import { CallerFunctions } from './caller-functions.js';
import { Fallback } from './fallback.js';
import type { Feedback } from './feedback.js';
import { isRepeatable, writesSource } from './repeatable.js';

/** All of a run's callbacks and states, and the forms in which the calling thread uses them. */
export class RunCallbacks implements CallerHost {
  readonly thread: ThreadContext;
  readonly fallback: Fallback;
  readonly functions = new CallerFunctions();
  /** The calling thread's time on them: on the checks of every run, on a capture, and on copying. */
  readonly costs = { checkMs: 0, captureMs: 0, copyMs: 0 };
  /** False once the terminal's call has returned. */
  isInCall = true;
  /** Whether it goes by an earlier run's finding that they are not simple, and so need not look. */
  isKnownLarge = false;
  /** The caller's first result that a worker would have had to send back. */
  firstResult: unknown;
  /** The first item of each source that the caller has read. */
  readonly firstItems: unknown[] = [];
  /** The calling thread's, once it has any. */
  ownStates: ThreadStates | undefined;
  /** Present if the source or the reader may change what they read. */
  feedback: Feedback | undefined;
  /** Called if a capture is about to take long. */
  beforeSlowCapture: (() => void) | undefined;
  readonly #segment: Segment;
  readonly #closures: Closures;
  readonly #callerWorks: boolean;
  #lists: { callbacks: BoundCallback[]; states: State[] } | undefined;
  #capture: Capture | undefined;
  #site: CallSite | undefined;
  #isReady = false;
  #reading: Reading | null | undefined;
  #isRebuilt = false;

  /** @param segment - The run's last segment. @param mayUseWorkers - False if it stays on one thread. */
  constructor(
    segment: Segment,
    closures: Closures,
    settings: Settings,
    public mayUseWorkers: boolean,
  ) {
    this.#segment = segment;
    this.#closures = closures;
    this.#callerWorks = !settings.offload && !settings.provider?.openQueue;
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

  get isOneSegment(): boolean {
    return !this.#segment.isDownstream;
  }

  get hasTeardown(): boolean {
    return this.#segment.hasState && this.states.some((state) => 'init' in state && state.teardown);
  }

  /** Whether the caller can start on the originals, and leave their analysis until it wants workers. */
  get runsFirst(): boolean {
    return this.#read() !== undefined;
  }

  /** Whether analysing them is known to be quick, or has to be done at the call anyway. */
  get isSimple(): boolean {
    if (this.isKnownLarge) return false;
    const isSimple = this.#timed('checkMs', () => this.#read()?.isSimple ?? true);
    this.#segment.shape.analysis.wasLarge = !isSimple;
    return isSimple;
  }

  /** Throws what every run refuses at its call. It needs `runsFirst`. */
  check(): void {
    this.#timed('checkMs', () => this.#read()!.check());
  }

  /** It needs `runsFirst`. */
  watchData(): DataWatch {
    return this.#timed('checkMs', () => this.#read()!.watchData());
  }

  /** Keeps later assignments to their variables from the caller's share. It needs `runsFirst`. */
  shield(haveItemsRun: boolean): void {
    if (this.#capture && !this.#capture.isImported) return this.rebuild();
    const reading = this.#read()!;
    if (haveItemsRun) reading.noteItemsRan();
    const { functions, isSimple } = this;
    // Reading the helpers' scopes would cost a single item more than it is likely to take.
    const isLong = this.#segment.flow.count !== 1;
    this.#timed('checkMs', () =>
      isSimple ? functions.use(reading.pin()) : functions.watch(reading, isLong),
    );
  }

  /** Takes the next step towards a capture. Throws what must be refused. */
  attempt(request: Omit<CaptureRequest, 'isInCall'>): CaptureAttempt {
    const reading = this.#read();
    if (!reading) {
      const until = this.#whenReady();
      return until
        ? { kind: 'waiting', until, needsRest: false }
        : { kind: 'ready', capture: this.capture() };
    }
    const { isInCall, firstResult, firstItems } = this;
    const attempt = this.#timed('captureMs', () =>
      reading.capture({ ...request, isInCall, firstResult, firstItems }),
    );
    if (attempt.kind === 'ready') this.#capture = attempt.capture;
    return attempt;
  }

  /** The capture. Unless an `attempt` has made it, it is made now, which throws what must be refused. */
  capture(): Capture {
    return (this.#capture ??= this.#timed('captureMs', () =>
      this.#closures.capture(this.callbacks, this.#options()),
    ));
  }

  /** Why workers might give another answer than a loop, if they might. */
  get doubt(): Error | undefined {
    const segment = this.#segment;
    const { doubtAboutSource, doubtAboutWindows } = currentPlatform().planning();
    return (
      this.capture().doubt ??
      this.capture().doubtAbout?.(this.firstItems, this.firstResult) ??
      segment.sink.doubt ??
      (has(segment.flow, Trait.Overlaps) ? doubtAboutWindows(this, segment) : undefined) ??
      (writesSource(segment) ? doubtAboutSource(this, segment) : undefined)
    );
  }

  /** Says that the caller will start no more callbacks. */
  release(): void {
    this.functions.release();
    this.#capture?.release?.();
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
    if (this.#isRebuilt) return;
    this.#isRebuilt = true;
    const { isImported, hasLocal = true } = this.capture();
    // Beside imported code, rebuilt callbacks serve only to end the watch.
    if (!hasLocal || (isImported && !this.functions.isWatched)) return;
    this.functions.use({ functions: this.capture().local(), release() {} });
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
    return this.functions.areOriginals
      ? callback.fn
      : (this.functions.at(this.callbacks.indexOf(callback)) ?? callback.fn);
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

  #read(): Reading | undefined {
    if (this.#reading === undefined)
      this.#reading = this.#closures.read?.(this.callbacks, this.#options()) ?? null;
    return this.#reading ?? undefined;
  }

  #options(): CaptureOptions {
    return {
      // After an awaited step, the rest of a block may run when the run is already over.
      willRelease: !this.#segment.isAsync,
      isUnordered: this.#segment.isAsync,
      mayStay: this.fallback.isAllowed,
      callerWorks: this.#callerWorks,
      mayRepeat: this.#callerWorks && isRepeatable(this.#segment),
      repeatsAll: this.fallback.verifies,
      sampleItem: firstItemOf(this.#segment.flow),
      beforeSlowStep: () => this.beforeSlowCapture?.(),
      site: (this.#site ??= currentCallSite()),
    };
  }

  /** Gives a promise if the capture cannot be rebuilt or sent just yet. */
  #whenReady(): Promise<void> | undefined {
    if (this.#isReady) return undefined;
    return this.capture().ready?.then(() => void (this.#isReady = true));
  }

  #timed<T>(cost: 'checkMs' | 'captureMs', work: () => T): T {
    const began = performance.now();
    try {
      return work();
    } finally {
      this.costs[cost] += performance.now() - began;
    }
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
