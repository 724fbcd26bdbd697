import { currentCallSite, TransferError } from '@pariter/transfer';
import type { AnyFunction, CallSite, Capture, Closures, Wire } from '@pariter/transfer';
import type { Segment } from '../compile/segment.js';
import type { BoundCallback, State } from '../flow/callback.js';
import { has, Trait, type Flow } from '../flow/flow.js';
import type { Settings } from '../settings.js';
import { openStates, ThreadContext } from '../thread/context.js';
import type { JobSpec } from '../thread/protocol.js';
import { Fallback } from './fallback.js';

/** All of a run's callbacks and states, and the forms in which the calling thread uses them. */
export class RunCallbacks {
  readonly thread: ThreadContext;
  readonly fallback: Fallback;
  /** Called if a capture is about to take long. */
  beforeSlowCapture: (() => void) | undefined;
  readonly #segment: Segment;
  readonly #closures: Closures;
  #lists: { callbacks: BoundCallback[]; states: State[] } | undefined;
  #capture: Capture | undefined;
  #site: CallSite | undefined;
  #isReady = false;
  #rebuilt: AnyFunction[] | undefined;
  #stateValues: unknown[] = [];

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
    const capture = this.capture();
    if (capture.doubt || !has(this.#segment.flow, Trait.Overlaps)) return capture.doubt;
    if (!this.callbacks.some((each) => capture.writesToItem?.(each)?.isCertain)) return undefined;
    return new TransferError(
      'A callback writes to a window, which overlaps its neighbours, so threads would not see ' +
        "each other's writes. Use chunks, or write to another array.",
    );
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

  #functionOf(callback: BoundCallback): AnyFunction {
    return this.#rebuilt?.[this.callbacks.indexOf(callback)] ?? callback.fn;
  }

  stateOf({ state }: BoundCallback): unknown {
    return state && this.#stateValues[this.#list().states.indexOf(state)];
  }

  /** Where a worker finds this callback, and its state. */
  indicesOf(callback: BoundCallback): [callback: number, state: number] {
    const { callbacks, states } = this.#list();
    return [callbacks.indexOf(callback), callback.state ? states.indexOf(callback.state) : -1];
  }

  /** Makes the calling thread's states. Gives a promise only if one of them is async. */
  openStates(): Promise<void> | undefined {
    if (!this.#segment.hasState) return undefined;
    const opening = openStates(
      this.#list().states.map((state) =>
        'init' in state
          ? () => this.#functionOf(state.init)(0 as never)
          : () => this.thread.clone(state.value),
      ),
    );
    const keep = (values: unknown[]): void => void (this.#stateValues = values);
    return Array.isArray(opening) ? void keep(opening) : opening.then(keep);
  }

  /** What one worker needs to call the same callbacks. */
  pack(threadIndex: number, isGuess: boolean): { spec: JobSpec; transfer: ArrayBuffer[] } {
    const capture = this.capture();
    const { data, transfer } = capture.pack();
    const buffers = [...transfer];
    const states = this.#list().states.map((state) => {
      if ('init' in state) return { init: this.callbacks.indexOf(state.init) };
      const packet = capture.wire.encode(state.value, { place: 'the value of usingClone' });
      buffers.push(...packet.transfer);
      return { value: packet.data };
    });
    return { spec: { callbacks: data, states, threadIndex, isGuess }, transfer: buffers };
  }

  #list(): { callbacks: BoundCallback[]; states: State[] } {
    if (this.#lists) return this.#lists;
    const { callbacks, upstreamCallbacks } = this.#segment;
    const steps = [...upstreamCallbacks, ...callbacks];
    const states = [...new Set(steps.flatMap(({ state }) => state ?? []))];
    const inits = states.flatMap((state) => ('init' in state ? state.init : []));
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
