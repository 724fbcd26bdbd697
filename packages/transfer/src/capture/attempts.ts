import type { CallSite } from '../call-site.js';
import { CaptureError, isFinal, isRefusal, isRefusedAtCall } from '../errors.js';
import type { Callback, CaptureAttempt, CaptureOptions, CaptureRequest } from '../types.js';
import type { CaptureCache } from './cache.js';
import { CapturedCallbacks } from './capture.js';
import { FEW_CHARS, OverBudget } from './graph.js';
import type { ImportRounds } from './import-rounds.js';
import { refuse, routeFrom } from './route.js';
import type { Snapshot } from './snapshot.js';

/** So much text is copied in about the time that a survey of its modules would take. */
const SMALL_CHARS = 24_000;
/** How much text a copy may take for each millisecond of work ahead, which makes it about a tenth. */
const CHARS_PER_MS = 60;

const TOO_MUCH =
  'copying all that it captures would take longer than threads save. Build that in a module, and load it with using(() => import(…)).';

/**
 * The ways in which a run's callbacks may reach workers, in the order in which they are tried.
 *
 * - `copy`: a small program crosses as text.
 * - `import`: workers load the modules, and only the closures around the call are copied.
 * - `large copy`: what workers cannot load, such as a bundle that is the program's entry.
 */
type Way = 'copy' | 'import' | 'large copy';

/** Ends a step that has turned out to cost more than the work ahead repays. */
class TooShort extends Error {}

/** Tries each way in turn. Every step is synchronous, so that the run decides when it is taken. */
export class CaptureAttempts {
  #way: Way = 'copy';
  /** A copy that waits for a module or for its trial, and the failure of that. */
  #pending: { readonly capture: CapturedCallbacks; failure?: { error: unknown } } | undefined;
  #rounds: ImportRounds | undefined;
  /** Why the ways so far have failed. */
  readonly #refusals: Error[] = [];
  /** Whether a replay has been tried, so that some dependency is known to have set-up. */
  #hasTried = false;
  #triedChars = SMALL_CHARS;

  constructor(
    private readonly cache: CaptureCache,
    private readonly callbacks: readonly Callback[],
    private readonly options: CaptureOptions & { readonly site: CallSite },
  ) {}

  next(snapshot: Snapshot, request: CaptureRequest): CaptureAttempt {
    snapshot.beforeSlowStep = () => {
      const isFree = request.isEager || !request.ask;
      if (!isFree && this.#importing()?.repaysListing(request) === false) throw new TooShort();
      this.options.beforeSlowStep?.();
    };
    const close = this.cache.reader.keepOpen?.();
    try {
      return this.#tryWays(snapshot, request);
    } finally {
      close?.();
      snapshot.beforeSlowStep = undefined;
    }
  }

  #tryWays(snapshot: Snapshot, request: CaptureRequest): CaptureAttempt {
    for (;;) {
      try {
        const attempt = this.#step(snapshot, request);
        if (attempt) return attempt;
      } catch (error) {
        if (error instanceof TooShort) return { kind: 'too short' };
        this.#noteFailure(error);
      }
    }
  }

  /** Gives undefined if it has gone on to the next way. */
  #step(snapshot: Snapshot, request: CaptureRequest): CaptureAttempt | undefined {
    if (this.#way === 'import') {
      const { ask } = request;
      const attempt =
        ask &&
        this.#importing()?.next(snapshot, {
          ...request,
          ask,
          isThorough: request.isEager || this.#hasTried,
          refusals: this.#refusals,
        });
      if (!attempt) this.#way = 'large copy';
      return attempt;
    }
    if (this.#way === 'large copy') {
      if (this.#refusals.length > 0) throw this.#refusals[0]!;
      if (!this.#pending && request.aheadMs * CHARS_PER_MS < 2 * this.#triedChars)
        return { kind: 'too short' };
    }
    return this.#copy(snapshot, request);
  }

  #copy(snapshot: Snapshot, { aheadMs, isEager, isInCall, ask }: CaptureRequest): CaptureAttempt {
    const { cache, callbacks, options } = this;
    const pending = this.#pending;
    this.#pending = undefined;
    if (pending?.failure) throw pending.failure.error;
    if (this.#way === 'large copy' && !pending) this.#triedChars = aheadMs * CHARS_PER_MS;
    const budgetChars = isEager ? Infinity : this.#triedChars;
    const beforeCostlyStep = (): void => {
      if (this.#way !== 'copy' || isEager || !ask || !this.#importing()?.isProgramLarge(snapshot))
        return;
      this.#triedChars = FEW_CHARS;
      throw new OverBudget();
    };
    const moment = { site: options.site, snapshot, isInCall, budgetChars, beforeCostlyStep };
    const capture = pending?.capture ?? new CapturedCallbacks(cache, callbacks, options, moment);
    if (capture.ready && !pending) return this.#wait(capture, capture.ready);
    if (!ask || !this.#needsTrial(capture, isEager)) return { kind: 'ready', capture };
    this.#hasTried = true;
    const trial = ask({ trial: capture.pack().data }).then((refusal) => {
      if (typeof refusal === 'string') throw new CaptureError(refusal);
      cache.textOf(callbacks.at(-1)!.fn).hasPassedTrial = true;
    });
    return this.#wait(capture, trial);
  }

  /** A replay can fail on what made a value, as on a framework's start. An import may then copy it. */
  #needsTrial(capture: CapturedCallbacks, isEager: boolean): boolean {
    if (this.#way !== 'copy' || this.#hasTried || capture.doubt || capture.callsCaller)
      return false;
    if (capture.isUnsure && !isEager) return true;
    return capture.remakesValues && !this.cache.textOf(this.callbacks.at(-1)!.fn).hasPassedTrial;
  }

  #wait(capture: CapturedCallbacks, waiting: Promise<void>): CaptureAttempt {
    this.#pending = { capture };
    const until = waiting.catch((error: unknown) => (this.#pending!.failure = { error }));
    return { kind: 'waiting', until, needsRest: false };
  }

  #importing(): ImportRounds | undefined {
    const { cache, callbacks, options } = this;
    return (this.#rounds ??= cache.importing?.().begin(cache, callbacks, options));
  }

  /** Goes on to the next way, or throws if the failure is final. */
  #noteFailure(error: unknown): void {
    if (error instanceof OverBudget) {
      if (this.#way === 'copy') this.#way = 'import';
      else if (this.#way === 'import')
        this.#noteFailure(refuse(routeFrom(this.callbacks[0]!), TOO_MUCH));
      return;
    }
    const refusal = asRefusal(error);
    if (isRefusedAtCall(refusal)) throw refusal;
    if (!this.#refusals.includes(refusal)) this.#refusals.push(refusal);
    if (this.#way === 'copy' && !isFinal(refusal)) this.#way = 'import';
    else throw allOf([...this.#refusals, ...(this.#rounds?.obstacles ?? [])]);
  }
}

/** An analysis that trips over a program must not end its run with an error of another kind. */
function asRefusal(error: unknown): Error {
  if (isRefusal(error)) return error;
  return new CaptureError(
    `The callbacks could not be analysed (${String(error)}). Load their code with using(() => import(…)).`,
    { cause: error },
  );
}

function allOf(refusals: readonly Error[]): Error {
  const messages = [...new Set(refusals.map(({ message }) => message))];
  return messages.length === 1
    ? refusals[0]!
    : new CaptureError(messages.join('\nAlso: '), { cause: refusals[0] });
}
