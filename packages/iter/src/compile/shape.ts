import type { Kernels, Listing } from './kernels.js';

/** How often refusals are looked for: on every early call, and then on a small share of the time. */
const EAGER_CHECKS = 32;
const RECHECK_MS = 100;
/** Programs that generate callbacks would otherwise grow the cache for ever. */
const MAX_SHAPES = 4096;

/** What analysing the callbacks of a shape has cost, and has come to. */
export interface AnalysisHistory {
  /** The time of the last analysis, if the next is likely to take as long. */
  repeatedMs: number;
  hasFailed: boolean;
  hasSucceeded: boolean;
  /** Whether the last look at the callbacks found them not simple. */
  wasLarge: boolean;
  /** The work that runs have done alone since then, as too short to repay another. */
  forgoneMs: number;
}

let shapeCount = 0;
let nextId = 0;

/**
 * What is remembered of all pipelines with the same operations and the same callback texts. Shapes
 * form a tree with one level for each tag or text, so finding one builds no key.
 */
export class Shape {
  readonly id = nextId++;
  listing: Listing | undefined;
  /** V8 inlines a call only while it sees one function, so originals and rebuilt ones get a loop each. */
  readonly kernels: { original?: Kernels; rebuilt?: Kernels } = {};
  isTrivial: boolean | undefined;
  /** Whether its source or its reader has changed what the callbacks read. */
  hasFeedback: boolean | undefined;

  /** The cost of a position in the last run; 0 if that run was too short to tell. */
  workMs: number | undefined;
  /** Time that runs spent alone because no worker was started. */
  missedMs = 0;

  readonly analysis: AnalysisHistory = {
    repeatedMs: 0,
    hasFailed: false,
    hasSucceeded: false,
    wasLarge: false,
    forgoneMs: 0,
  };

  /** How many of its runs are under way. */
  runs = 0;
  #checks = 0;
  #checkedAt = 0;
  #children: Map<string, Shape> | undefined;

  /** The shape that has one more tag or text. */
  with(part: string): Shape {
    let child = this.#children?.get(part);
    if (!child) {
      (this.#children ??= new Map()).set(part, (child = new Shape()));
      shapeCount++;
    }
    return child;
  }

  /** Whether this run should read its closures for refusals, which costs more than a small run. */
  isCheckDue(now: number): boolean {
    if (this.hasFeedback) return true;
    return this.#checks < EAGER_CHECKS || now - this.#checkedAt > RECHECK_MS;
  }

  notePassedCheck(now: number): void {
    this.#checks++;
    this.#checkedAt = now;
  }
}

let root = new Shape();

/** The shape of nothing, from which all others are reached. */
export function emptyShape(): Shape {
  if (shapeCount > MAX_SHAPES) [root, shapeCount] = [new Shape(), 0];
  return root;
}
