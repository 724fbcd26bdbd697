import type { Purity } from '@pariter/transfer';
import type { Env, Grouping } from '../compile/kernels.js';

type Operator = (a: unknown, b: unknown) => unknown;

/** A thread checks this many of its items, or fewer if the operator takes this long on them. */
const CHECKED = 1024;
const LEAST_CHECKED = 8;
const CHECKS_MS = 4;
/** Fewer distinct values than this prove little: almost any operator is associative on zeros. */
const ENOUGH_VALUES = 4;
const MADE_UP_TRIALS = 256;

/** Products of two stay exact, as they do in arithmetic by a modulus. */
const WHOLE = [0, 1, 2, 3, 7, 12, 101, 5000, 70_001, -1, -6];
const MADE_UP: Readonly<Record<string, readonly unknown[]>> = {
  whole: WHOLE,
  number: [...WHOLE, 0.1, 0.7, 1 / 3],
  string: ['', 'a', 'Bc', '7', 'd e'],
  bigint: [0n, 1n, 2n, 3n, 5n],
  boolean: [false, true],
};

/**
 * Finds out by trial whether a reduction's operator is associative. Until it seems so, the thread
 * lists its items, which is right for any operator.
 */
export class GroupingTrial implements Grouping {
  isAllowed: boolean;
  #isRefuted = false;
  readonly #kinds = new Set<string>();
  readonly #values = new Set<unknown>();
  #checked = 0;
  #checksMs = 0;
  /** Stands for the result of the earlier items, which another thread has. */
  #earlier: unknown;

  constructor(private readonly purity: Purity) {
    // One that cannot be tried is taken at the user's word.
    this.isAllowed = purity === 'unknown';
  }

  review(items: unknown[], { fns }: Env): void {
    if (this.#isRefuted || items.length < 2) return;
    const op: Operator = (a, b) => (fns.at(-1) as Operator)(a, b);
    this.isAllowed = items.some((item) => Object(item) === item);
    if (this.isAllowed) return void items.splice(0, Infinity, items.reduce(op));
    try {
      this.#isRefuted =
        !this.#passesMadeUp(op, items, String(fns.at(-1))) || !this.#group(op, items);
    } catch {
      // In order, it throws only where a loop would.
      this.#isRefuted = true;
    }
  }

  /** An operator with a loop is spared this: it might never end on values that it was not written for. */
  #passesMadeUp(op: Operator, items: unknown[], text: string): boolean {
    const kind = items.every(Number.isInteger) ? 'whole' : typeof items.at(-1);
    if (this.purity !== 'bounded' || this.#kinds.has(kind)) return true;
    this.#kinds.add(kind);
    const thresholds = typeof items.at(-1) === 'number' ? numbersIn(text) : [];
    return isAssociative(op, [...items.slice(-2), ...(MADE_UP[kind] ?? []), ...thresholds]);
  }

  /** Reduces the items to one, if that gives what taking them one by one does. */
  #group(op: Operator, items: unknown[]): boolean {
    const began = performance.now();
    const earlier = this.#earlier ?? items.at(-1);
    const grouped = items.reduce(op);
    if (!isSame(op(earlier, grouped), items.reduce(op, earlier))) return false;
    for (const item of items) if (this.#values.size < ENOUGH_VALUES) this.#values.add(item);
    this.#checked += items.length;
    this.#checksMs += performance.now() - began;
    this.isAllowed =
      this.#checked >= (this.#checksMs > CHECKS_MS ? LEAST_CHECKED : CHECKED) &&
      (this.purity === 'bounded' || this.#values.size === ENOUGH_VALUES);
    items.splice(0, Infinity, (this.#earlier = grouped));
    return true;
  }
}

const isSame = (a: unknown, b: unknown): boolean => a === b || Object.is(a, b);

/** The whole numbers in a function's text, each with its neighbour. */
function numbersIn(text: string): number[] {
  const written = text.replaceAll('_', '').match(/\b\d+(e\d+)?\b/g) ?? [];
  return written.flatMap((digits) => [Number(digits), Number(digits) + 1]);
}

function isAssociative(op: Operator, values: readonly unknown[]): boolean {
  // A fixed sequence, so that the same values always get the same verdict.
  let seed = 1;
  const pick = (): unknown => values[(seed = (seed * 48_271) % 0x7fff_ffff) % values.length];
  for (let trial = 0; trial < MADE_UP_TRIALS; trial++) {
    const [a, b, c] = [pick(), pick(), pick()];
    if (!isSame(op(op(a, b), c), op(a, op(b, c)))) return false;
  }
  return true;
}
