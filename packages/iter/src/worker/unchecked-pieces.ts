import { type CallChecks, CaptureError } from '@pariter/transfer';
import type { Piece } from '../thread/piece.js';

/** The work between two checks takes this many times as long as one check, within a limit. */
const WORK_PER_CHECK = 40;
const LONGEST_WAIT_MS = 400;

/** Holds what imported code has made, until a check has shown that it counts. One check serves many pieces. */
export class UncheckedPieces<Chunk> {
  /** How many positions it holds. */
  positions = 0;
  readonly #held: [Piece, Chunk][] = [];
  #dueAt = 0;

  /** @param leavesErrors - Whether the caller runs an item again that has thrown here. */
  constructor(
    private readonly checks: CallChecks,
    private readonly leavesErrors: boolean,
  ) {}

  /** How long until the next check. */
  get waitMs(): number {
    return this.#dueAt - performance.now();
  }

  add(piece: Piece, chunk: Chunk): void {
    refuse(piece, failureOf(() => this.checks.quick()) ?? this.#leftError(piece));
    this.#held.push([piece, chunk]);
    this.positions += piece.end - piece.start;
  }

  /** Checks, and gives all the pieces. Those that must not count have become refusals. */
  take(): [Piece, Chunk][] {
    const began = performance.now();
    const failure = failureOf(() => this.checks.slow());
    const now = performance.now();
    this.#dueAt = now + Math.min((now - began) * WORK_PER_CHECK, LONGEST_WAIT_MS);
    for (const [piece] of this.#held) refuse(piece, failure);
    this.positions = 0;
    return this.#held.splice(0);
  }

  #leftError({ halt }: Piece): Piece['halt'] {
    if (halt?.kind !== 'threw' || !this.leavesErrors) return undefined;
    const value = new CaptureError(
      `An item threw on a worker (${String((halt.value as Partial<Error> | null)?.message)}), and was run again here. Workers may lack some state of the callback's modules: load those with using(() => import(…)), and set them up there.`,
    );
    return { kind: 'threw', value };
  }
}

function failureOf(check: () => void): Piece['halt'] {
  try {
    return void check();
  } catch (value) {
    return { kind: 'threw', value };
  }
}

function refuse(piece: Piece, halt: Piece['halt']): void {
  if (halt && !piece.isSkipped) Object.assign(piece, { acc: undefined, halt });
}
