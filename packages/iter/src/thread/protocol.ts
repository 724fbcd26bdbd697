import type { Chunk, ChunkRules } from '@pariter/core';
import type { HarmlessPlace, HolderSummary, Path, Purity, WorkerQuestion } from '@pariter/transfer';
import type { Listing } from '../compile/kernels.js';
import type { Argument } from '../flow/flow.js';
import type { Halt } from '../flow/stream.js';
import type { SourceSetup } from './block-runner.js';

// Everything that a run's caller and its workers say to each other. A phase is one segment at work.

/** The `data` of a packet from the run's wire. */
export type Encoded = unknown;

/** Opens a run's job on a worker. */
export interface JobSpec {
  /** The run's callbacks and their captures, from `Capture.pack`. */
  readonly callbacks: unknown;
  /** How to make each `using` state: by which callbacks, or from which value. No teardown is -1. */
  readonly states: readonly (
    { readonly init: number; readonly teardown: number } | { readonly value: Encoded }
  )[];
  /** Where a state has a teardown and memory is shared: a {@link Claim}. */
  readonly claim: Int32Array | undefined;
  readonly threadIndex: number;
  /** Whether the worker was added on a guess, and should leave a small job to the caller. */
  readonly isGuess: boolean;
}

/** The spec of a job that only answers a capture's question. */
export interface Question {
  readonly question: WorkerQuestion;
}

export type Answer = { readonly value: unknown } | { readonly problem: string };

/** Whether a worker has made its states. The first side to change it decides. */
export const Claim = { OPEN: 0, MADE: 1, WITHDRAWN: 2 } as const;

/** Places in an Int32Array that the caller shares with one worker. */
export const Counter = {
  /** The number of the next offer. Whoever moves it on owns that offer. */
  NEXT_OFFER: 0,
  /** How many reports the worker has sent, so that the caller knows when to end its slice. */
  REPORTS: 1,
} as const;

export interface OpenPhase {
  readonly kind: 'open';
  readonly phase: number;
  readonly shape: number;
  readonly listing: Listing;
  /** For each of the segment's callbacks: its place among the run's, and that of its state or -1. */
  readonly indices: readonly (readonly [callback: number, state: number])[];
  readonly args: readonly Argument[];
  /** For each leaf: the data that serves every chunk, or undefined if it comes with each offer. */
  readonly fixed: Encoded;
  readonly source: SourceSetup;
  readonly scanner: string | undefined;
  /** A `SimdPlan`, if the phase has one by now. */
  readonly simd: Encoded;
  readonly rules: ChunkRules;
  readonly length: number;
  /** The phase's cursor, where memory is shared. Its stop position counts even without `pulls`. */
  readonly cursor: SharedArrayBuffer | undefined;
  /** Whether the worker pulls from the cursor itself. */
  readonly pulls: boolean;
  /** The {@link Counter}s of this worker in this phase, where memory is shared. */
  readonly counters: SharedArrayBuffer | undefined;
  readonly isOrdered: boolean;
  readonly isSummary: boolean;
  /** For a reduction: how safe it is to call its operator more often than a loop would. */
  readonly purity: Purity | undefined;
  /** Whether the results are items as they were offered, so that views among them go back as references. */
  readonly refersToItems: boolean;
  /** Whether callbacks may write to offered objects, so that the originals must follow. */
  readonly reportsChanges: boolean;
  /** Whether an item in a result is as it was offered, apart from the changes that are reported. */
  readonly keepsItems: boolean;
  /** Whether any object in an item may come back as a reference, in a result or in a table. */
  readonly numbersObjects: boolean;
  /** Whether all captured objects are watched. If not, a change to one in an item is a change to that item. */
  readonly watchesCaptured: boolean;
  /** Whether the caller may take a stop back, so that only it may set one. */
  readonly mayRestart: boolean;
  /** Whether the worker must wait for a {@link Rehearsal}, and pass it, before it takes a chunk. */
  readonly isRehearsed: boolean;
  /** Whether what it repeats must also be able to cross. */
  readonly verifies: boolean;
  readonly hasHandles: boolean;
  /**
   * Which failures the caller would not have, so that it should run those positions again: of
   * `results` that cannot cross, or also `any` refusal that the loop throws.
   */
  readonly handsBack: 'none' | 'results' | 'any';
  /** Whether an error of imported code is left to the caller, which may not meet it. */
  readonly leavesErrors: boolean;
}

/** The items of some positions. */
export interface EncodedItems {
  /** For each leaf: the items that the chunk reads, or undefined if its data is fixed. */
  readonly items: Encoded;
  /** For each leaf: the position of the first of those items. */
  readonly bases: readonly number[];
}

/** A chunk that the caller pulled on the worker's behalf. */
export interface Offer extends Chunk, EncodedItems {
  readonly kind: 'offer';
  readonly phase: number;
  readonly number: number;
  readonly mayRunOn: boolean | undefined;
}

/** Each `sample` is a block that the caller is about to run, and is followed by what is `expected` of it. */
export type Rehearsal = { readonly phase: number } & (
  | ({ readonly kind: 'sample'; readonly chunkEnd: number } & Chunk & EncodedItems)
  | { readonly kind: 'expected'; readonly outline: readonly string[]; readonly ms: number }
  | {
      readonly kind: 'rehearsed';
      readonly aheadMs: number;
      readonly modules: readonly HolderSummary[];
    }
);

/** What a worker is told while a phase is open. */
export type PhaseUpdate =
  | Offer
  | Rehearsal
  | { readonly kind: 'pulls'; readonly phase: number; readonly pulls: boolean }
  | { readonly kind: 'suspect'; readonly phase: number; readonly holders: readonly Path[] }
  | { readonly kind: 'simd'; readonly phase: number; readonly plan: Encoded }
  // Only without shared memory.
  | { readonly kind: 'stop'; readonly phase: number; readonly position: number };

export type ToWorker =
  | OpenPhase
  | PhaseUpdate
  | { readonly kind: 'close'; readonly phase: number }
  // The run is over. The worker answers with `tearing down`, and then `torn down`.
  | { readonly kind: 'tear down' };

/** Positions of a chunk that the worker pulled, or of the offer with this number. */
export interface HeldChunk extends Chunk {
  readonly offer: number | undefined;
}

export interface SentPiece extends HeldChunk {
  readonly items: number;
  readonly simdItems: number;
  readonly isSkipped: boolean;
  readonly halt: Halt['kind'] | undefined;
  /** Each is undefined where the piece has no such part. */
  readonly haltValue: Encoded;
  /** With `hasWrites`, also the changes to items, since those may share objects with it. */
  readonly acc: Encoded;
  readonly hasWrites: boolean;
  readonly found: Encoded;
  /** A `WrittenViews`. */
  readonly writes: Encoded;
  /** Its harmless writes to the callbacks' state. */
  readonly state: Encoded;
}

/** What a worker did for a phase since its last report. The first one says that it is ready. */
export interface PhaseReport {
  readonly kind: 'report';
  readonly phase: number;
  readonly pieces: readonly SentPiece[];
  /** The rest of chunks that proved too slow to keep. */
  readonly returned: readonly HeldChunk[];
  /** The rest of the chunk that it pulled itself, for another thread to run if this one is lost. */
  readonly held: Chunk | undefined;
  /** Why some of those were returned, if it was that something could not cross. */
  readonly refusal: Encoded;
  /** With `refusal`, if items have changed state: whether the caller watches that too. */
  readonly changed: 'watched' | 'unwatched' | undefined;
  /** The changes that it has shown to be harmless since its last report. */
  readonly harmless: readonly HarmlessPlace[];
  /** How many positions it has run, whose pieces wait for a check. */
  readonly unchecked: number;
  readonly chunks: number;
  readonly busyMs: number;
}

export type ToCaller =
  | PhaseReport
  | { readonly kind: 'failed'; readonly thrown: Encoded }
  // Something could not cross. The worker will run nothing more, and has reported all that it ran.
  | { readonly kind: 'refused'; readonly thrown: Encoded }
  | { readonly kind: 'warning'; readonly warning: string }
  | TeardownNews;

export type TeardownNews =
  | { readonly kind: 'tearing down' }
  | { readonly kind: 'torn down'; readonly hasFailed: boolean; readonly thrown: Encoded };

/** The packets in a message, which must be prepared before it is read. */
export function packetsOf(message: ToWorker | ToCaller): Encoded[] {
  switch (message.kind) {
    case 'open':
      return [message.fixed, message.simd];
    case 'simd':
      return [message.plan];
    case 'offer':
    case 'sample':
      return [message.items];
    case 'report':
      return message.pieces.flatMap(packetsOfPiece);
    case 'failed':
    case 'refused':
      return [message.thrown];
    default:
      return [];
  }
}

export const packetsOfPiece = (piece: SentPiece): Encoded[] => [
  piece.acc,
  piece.found,
  piece.haltValue,
  piece.writes,
  piece.state,
];
