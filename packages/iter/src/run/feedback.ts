import { CaptureError, type DataKind, type DataWatch } from '@pariter/transfer';
import type { Segment } from '../compile/segment.js';
import type { RunContext } from './context.js';

/**
 * - `trying`: the first items run one at a time.
 * - `absent`: nothing has been found, and items run ahead.
 * - `found`: every item runs in its turn, on the calling thread.
 */
type State = 'trying' | 'absent' | 'found';

/** It tries for so many positions, and for more while that takes no time. */
const LEAST_TRIED = 2;
const MOST_TRIED = 16;
const TRYING_MS = 2;
/** Variables are read after this many times as long as the last reading took. */
const WORK_PER_READING = 40;

const DATA: readonly DataKind[] = ['member', 'contents'];
const ALL: readonly DataKind[] = ['variable', ...DATA];
/** While a run waits, any code may assign to a variable or a member. The callbacks keep the old value. */
const BETWEEN_STEPS: readonly DataKind[] = ['contents'];

/**
 * In a loop, a source's generator, a step of `reduce` and the body of `for await` run between two items,
 * and each item sees what they have changed. This finds such a change, after which no item runs ahead.
 */
export class Feedback {
  /** Present once it has been found. */
  refusal: CaptureError | undefined;
  #state: State;
  #tried = 0;
  #triesUntil: number | undefined;
  #readingDueAt = 0;
  #isBetweenSteps = false;

  /** Undefined where there can be none, or where a recent run of the same shape has looked. */
  static of(run: RunContext, segment: Segment, hasReader: boolean): Feedback | undefined {
    const hasOwnCode = hasReader || segment.streams.some(({ runsProgram }) => runsProgram);
    if (!hasOwnCode || !run.isCheckDue) return undefined;
    const watch = run.callbacks.watchData();
    return watch.isEmpty ? undefined : new Feedback(run, segment, watch);
  }

  private constructor(
    private readonly run: RunContext,
    private readonly segment: Segment,
    private readonly watch: DataWatch,
  ) {
    const readsAhead = segment.isAsync || segment.streams.some(({ reserve }) => reserve);
    this.#state = readsAhead || segment.shape.hasFeedback === false ? 'absent' : 'trying';
  }

  /** Whether a position must wait until all that came of those before it has been read. Async ones overlap. */
  get needsTurns(): boolean {
    return this.#state !== 'absent' && !this.segment.isAsync;
  }

  /** Says that a position has its turn. */
  noteTurn(): void {
    if (this.#state !== 'trying' || this.#tried++ < LEAST_TRIED) return;
    const now = performance.now();
    if (this.#tried <= MOST_TRIED && now < (this.#triesUntil ??= now + TRYING_MS)) return;
    this.#state = 'absent';
    this.segment.shape.hasFeedback = false;
  }

  /** Calls what runs the source's code, or the steps of `reduce`. */
  around<T>(call: () => T): T {
    if (this.#state === 'found') return call();
    const began = performance.now();
    const isFirst = this.#state === 'trying' && this.#tried <= LEAST_TRIED;
    const kinds = isFirst || began >= this.#readingDueAt ? ALL : DATA;
    this.watch.mark(kinds);
    if (kinds === ALL)
      this.#readingDueAt = began + (performance.now() - began) * 2 * WORK_PER_READING;
    const result = call();
    this.#look(kinds);
    return result;
  }

  /** Says that the program runs next. */
  leave(): void {
    // Async items and the program take turns, so nothing tells whose a change is.
    this.#isBetweenSteps = this.#state !== 'found' && !this.segment.isAsync;
    if (this.#isBetweenSteps) this.watch.mark(BETWEEN_STEPS);
  }

  /** Says that the program has run. */
  enter(): void {
    if (this.#isBetweenSteps) this.#look(BETWEEN_STEPS);
  }

  #look(kinds: readonly DataKind[]): void {
    const name = this.watch.findChange(kinds);
    if (name === undefined) return;
    const isLate = this.segment.isAsync ? this.run.preparation.isReady : this.#state === 'absent';
    this.#state = 'found';
    this.segment.shape.hasFeedback = true;
    // Rebuilt callbacks have the old values of variables and members.
    this.run.callbacks.functions.keepOriginals();
    const late = isLate ? ' Some items had run ahead by then, and have not seen that.' : '';
    this.refusal = new CaptureError(
      `A callback reads \`${name}\`, which the source, the loop's body or other code changes while the run is under way.${late} Pass such values in the items, or make that test where the results are read.`,
    );
    if (isLate) this.run.fallback.begin(this.refusal);
  }
}
