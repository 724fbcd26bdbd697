/**
 * When a run reads its callbacks' variables, which costs more than a whole small run.
 *
 * - `never`: it stays on one thread, and calls the original functions.
 * - `on demand`: once it needs a worker or outlives the terminal's call. Most small runs do neither.
 * - `check first`: before any item, so that refusals do not depend on the size of the input. The
 *   caller still starts on the original functions.
 * - `rebuild first`: before any item, and the caller starts on copies built around the values read.
 */
export type CaptureTiming = 'never' | 'on demand' | 'check first' | 'rebuild first';

export interface CaptureFacts {
  readonly mayUseWorkers: boolean;
  readonly callerWorks: boolean;
  /** Whether a callback may first run after the terminal has returned, as after an `await`. */
  readonly startsLate: boolean;
  readonly isCheckDue: boolean;
}

export function captureTiming(facts: CaptureFacts): CaptureTiming {
  if (!facts.mayUseWorkers) return 'never';
  // Once the terminal has returned, the application may assign to the captured variables.
  if (facts.startsLate || !facts.callerWorks) return 'rebuild first';
  return facts.isCheckDue ? 'check first' : 'on demand';
}
