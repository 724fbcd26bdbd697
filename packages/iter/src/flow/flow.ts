import type { ScanInput } from '@pariter/core';
import type { BoundCallback } from './callback.js';
import type { Stream } from './stream.js';

/**
 * A pipeline as one run sees it: a tree of operations that compiles to a single loop over positions.
 * What cannot share that loop, such as `take` after `filter`, starts a new tree whose source is the
 * old one's output.
 */
export interface Flow {
  readonly op: Op;
  readonly inputs: readonly Flow[];
  readonly callbacks: readonly BoundCallback[];
  /** Numbers that the generated code reads, so that they never become its text. */
  readonly args: readonly number[];
  /** Where a leaf's items come from. A leaf that computes them, such as a range, has none. */
  readonly source: Source | undefined;
  /** The {@link Trait}s of this operation and of all before it. */
  readonly traits: number;
  /** The loop ends at this position, or when a streamed source does. It may be Infinity. */
  readonly positions: number;
  /** How many items a run that does not fail gives, where that is known. */
  readonly count: number | undefined;
}

/** A value that generated code reads, and that every thread can be sent as it is. */
export type Argument = number | string | bigint | boolean | null | undefined;

/** A lazy pipeline. Each run calls it afresh, since the source's length may have changed. */
export type Plan = () => Flow;

/** What sets a flow apart from a plain array. They decide which operations can share a loop. */
export const Trait = {
  /** A position may give no item. */
  Sparse: 1 << 0,
  /** A position may give several items. */
  Expands: 1 << 1,
  /** An item may end the sequence. */
  Ends: 1 << 2,
  /** An item may fail the run, or have an effect, so none may be passed over. */
  Observed: 1 << 3,
  /** A step awaits. */
  Async: 1 << 4,
  /** Positions cannot be read in any order. */
  Streamed: 1 << 5,
  /** Items may be other objects than the source's. */
  Transforms: 1 << 6,
  /** One position can be much work, however simple the callbacks are. */
  Costly: 1 << 7,
  /** A step reads the position. */
  Positional: 1 << 8,
  /** Items may hold the handle of a `dynQueue`. */
  Handles: 1 << 9,
  /** Items may hold views that callbacks write to. */
  Writable: 1 << 10,
  /** The array behind those views is not on shared memory. */
  Unshared: 1 << 11,
  /** A step copies items. */
  Clones: 1 << 12,
  /** Items may hold views of a typed array that is not on shared memory. */
  Views: 1 << 13,
  /** Items may hold views that overlap, so that a write to one changes another. */
  Overlaps: 1 << 14,
} as const;

/** Whether the flow has any of `traits`. */
export const has = (flow: Flow, traits: number): boolean => (flow.traits & traits) !== 0;

/** Whether item n is at position n. */
export const isDense = (flow: Flow): boolean => !has(flow, Trait.Sparse | Trait.Expands);

/** Whether any one position can be run by itself, so that another operation can choose which. */
export const isAddressable = (flow: Flow): boolean =>
  !has(flow, Trait.Ends | Trait.Async | Trait.Streamed);

/** Whether item n can be had from n alone. */
export const isIndexed = (flow: Flow): boolean => isDense(flow) && isAddressable(flow);

/** Gives the code that handles one item, from the name of the variable that holds it. */
export type Next = (item: string) => string;

/** A half-open range. */
export type Span = readonly [start: number, end: number];

/** One kind of operation: a small piece of the generated loop. */
export interface Op {
  /** Operations with the same tag emit the same code. */
  readonly tag: string;
  /** Code that passes each item of `position` to `next`. */
  emit(code: CodeWriter, position: string, next: Next): string;
  /**
   * A range that covers what positions `start` to `end` read: of input number `input`, or of a
   * leaf's array. By default it is the same range. It picks the data that a worker is sent.
   */
  span?(flow: Flow, start: number, end: number, input: number): Span;
}

/** What an operation or a sink writes its code with. */
export interface CodeWriter {
  /** A new variable name. */
  name(hint: string): string;
  /** Declares a constant, and continues with its name. */
  bind(hint: string, expression: string, next: Next): string;
  /** The name of the operation's argument number `index`. */
  arg(index: number): string;
  /** The name of a leaf's data: its constant, or its array from position `base()` on. */
  data(): string;
  base(): string;
  /** Calls the operation's callback number `index`, and continues with the name of its result. */
  call(index: number, args: readonly string[], next: Next): string;
  /** The code of the operation's input number `index`. */
  input(index: number, position: string, next: Next): string;
  /** Ends the loop here, and with it the run, once all earlier positions are done. */
  finish(): string;
  /** As `finish`, but the run fails with the value of `error`. */
  fail(error: string): string;
  /** Awaits the operation's callback on each item of its input, and continues with the results. */
  awaitEach(position: string, next: Next): string;
}

/** The data behind a leaf. */
export type Source =
  /** Read in place. A worker gets the part that its chunk needs, or all of it if it is shared. */
  | { readonly kind: 'array'; readonly values: ArrayLike<unknown> }
  /** Sent once to each worker. */
  | { readonly kind: 'constant'; readonly value: unknown }
  /** `isRemote` says that workers cannot read this machine's files. */
  | { readonly kind: 'scan'; open(isRemote: boolean): ScanInput | Promise<ScanInput> }
  | StreamSource
  | QueueSource;

/** Items that come in order through the calling thread. */
export interface StreamSource {
  readonly kind: 'stream';
  /** The flows that `connect` may start, so that their callbacks are captured with the rest. */
  readonly upstream: readonly Flow[];
  readonly connect: (host: StreamHost) => Stream;
  /** Whether reading it runs the program's own code. */
  readonly runsProgram?: boolean | undefined;
  /** Called as a run starts, for a source that would lose items until then. Gives a way to undo that. */
  readonly reserve?: (() => (() => void) | undefined) | undefined;
}

/** Items that the run itself adds to, by pushing to `env.found`. */
export interface QueueSource {
  readonly kind: 'queue';
  readonly seeds: readonly unknown[];
  /** Whether found items queue up in the order of their finders. */
  readonly ordered: boolean;
  /** How many items the user says that there will be. */
  readonly exactLength?: number | undefined;
}

/** What a run offers to its streams. */
export interface StreamHost {
  /** The most threads that the run may use. */
  readonly threads: number;
  /** Whether they share memory with the caller. */
  readonly sharedMemory: boolean;
  /** Whether they are on other machines. */
  readonly isRemote: boolean;
  /** False if the work is offloaded. */
  readonly callerWorks: boolean;
  /** Has the run poll its streams again. */
  wake(): void;
  /** The items of an upstream flow, computed in parallel, of which at most `limit` are wanted. */
  stream(flow: Flow, limit?: number): Stream;
  /** As `stream`, for the library's own work, which no report counts and no chunk size binds. */
  internalStream(flow: Flow): Stream;
  /** Whether the callback is known to be quick. */
  isTrivial(callback: BoundCallback): boolean;
  /** Keeps the run from settling until a source has closed, or for `timeoutMs` at most. */
  awaitClosing(closing: Promise<unknown>, timeoutMs?: number): void;
}
