import type { Parser } from './analysis/types.js';
import type { CallSite } from './call-site.js';
import type { CaptureError } from './errors.js';
import type { AskWorker, WorkerQuestion } from './imports.js';
import type { MakeStandIn } from './stand-ins.js';
import type { StateRecord } from './state/record.js';
import type { Path } from './state/holder.js';
import type { HolderSummary } from './state/summary.js';
import type { HarmlessPlace, PieceChanges, Write } from './state/writes.js';

/** Any function. */
export type AnyFunction = (...args: never[]) => unknown;

/** An encoded value, ready for `postMessage(data, transfer)`. */
export interface Packet {
  readonly data: unknown;
  /** Buffers that the encoder made or was told to move. Never the user's. */
  readonly transfer: ArrayBuffer[];
}

/** Options of {@link Wire.encode}. */
export interface EncodeOptions {
  /** What the value is to the user, as in "an item" or "a result". Errors start their path here. */
  readonly place: string;
  /** Objects that the other side knows by number. They cross as that number, at any depth. */
  readonly refs?: Pick<ReadonlyMap<object, number>, 'get' | 'has'> | undefined;
  /** Whether an object that the callbacks capture arrives as the other side's own, and not as a copy. */
  readonly keepsCaptured?: boolean | undefined;
  /** Whether what is frozen or sealed arrives so. */
  readonly keepsLocks?: boolean | undefined;
  /** Buffers that belong to the library, which may be moved instead of copied. */
  readonly movable?: ReadonlySet<ArrayBufferLike> | undefined;
  /**
   * Arrays that the library made, without holes or properties. Searching for those takes longer
   * than packing numbers, and is skipped.
   */
  readonly ownArrays?: ReadonlySet<unknown> | undefined;
  /**
   * Set if the library wrapped the user's values in the one being encoded. An error's path then
   * starts after its keys and `ownArrays`. With `firstIndex`, it starts at the position in the latter.
   */
  readonly envelope?: { readonly firstIndex?: number | undefined } | undefined;
  /** Hears of every object in the value. `decode` gives its copy the same number. */
  readonly onObject?: OnObject | undefined;
}

/** Takes an object and its number in a packet. */
export type OnObject = (object: object, id: number) => void;

/**
 * One thread's end of a run: it carries values and errors so that they keep their classes. Packets
 * stand alone, since they may be decoded in any order or not at all.
 */
export interface Wire {
  /** Throws a `TransferError` for a value that would not arrive as it is. */
  encode(value: unknown, options: EncodeOptions): Packet;
  /** Encodes whatever was thrown. It never fails: a part that cannot cross is described instead. */
  encodeThrown(thrown: unknown): Packet;
  /** Loads the modules that `decode(data)` needs. Gives undefined when there is nothing to wait for. */
  prepare(data: unknown): Promise<void> | undefined;
  /**
   * Rebuilds a value. `resolveRef` gives the object for a number from `refs`. `captured` gets the
   * captured objects that the value leads to.
   */
  decode(
    data: unknown,
    resolveRef?: (ref: number) => unknown,
    onObject?: OnObject,
    captured?: Set<object>,
  ): unknown;
}

/** A function that the user handed to the library, and how it will be called. */
export interface Callback {
  readonly fn: AnyFunction;
  /** The method that got it, as in `map`. */
  readonly method: string;
  /** How many arguments it gets. An inline arrow that declares more is refused. */
  readonly arity: number;
  /** Whether its first argument is an item. */
  readonly takesItem?: boolean;
  /** Whether it is run for its effects alone, as in `forEach`. */
  readonly dropsResult?: boolean;
}

/** What a callback's text says about writes to its item. */
export interface ItemWrites {
  /** How far into the item they go: 1 for its own members. */
  readonly depth: number;
  /** False if the item is only handed to code that might change it. */
  readonly isCertain: boolean;
}

/**
 * What is known of a callback's calls on primitives. A `pure` one has no effect. A `bounded` one also
 * has no loop and no recursion, so it ends on any values.
 */
export type Purity = 'bounded' | 'pure' | 'unknown';

/** Shows captured callbacks to a compiler. Each method gives undefined if it cannot. */
export interface CaptureReader {
  syntaxOf(fn: object): ReturnType<Parser['syntaxOf']>;
  /** Undefined means that the name is a global. */
  variableOf(fn: object, name: string): { readonly value: unknown } | undefined;
  memberOf(object: object, key: string): { readonly value: unknown } | undefined;
}

/** Callbacks together with the values that their free variables had at one moment. */
export interface Capture {
  /** Present if the rest must wait for it, as for a module to load. It may reject as `capture` throws. */
  readonly ready: Promise<void> | undefined;
  /** Once it is ready: why other threads might give another answer than a loop, if they might. */
  readonly doubt?: CaptureError | undefined;
  /** The calling thread's end of the run. */
  readonly wire: Wire;
  /**
   * The callbacks for the calling thread. They use the captured data itself, not copies, but do not
   * see later assignments to the variables.
   */
  local(): AnyFunction[];
  /** False if the calling thread must keep to the originals. */
  readonly hasLocal?: boolean;
  /** The captured objects that workers get copies of. */
  readonly data?: readonly unknown[];
  /** Why copies of items and results such as these would not behave as the originals, if they would not. */
  doubtAbout?(items: readonly unknown[], result: unknown): Error | undefined;
  /** Whether they capture this array or a view of its memory, and for more than its length. */
  readsElementsOf?(array: object): boolean;
  writesToItem?(callback: Callback): ItemWrites | undefined;
  purityOf?(callback: Callback): Purity;
  reader?(): CaptureReader;
  /** Whether workers import code that was not read, and may therefore fail where a loop would not. */
  readonly isImported?: boolean;
  /** Whether the callbacks reach a function of `onCaller`, as far as their data has been looked at. */
  readonly callsCaller?: boolean;
  /** Says that a callback with `isSetUp` has run on this thread, and will on every other. */
  finishSetUp?(): void;
  /** Says that no more calls of the `local` callbacks will start. */
  release?(): void;
  /** A quick estimate of the milliseconds that the caller spends to `pack` and post for one worker. */
  packCostMs(): number;
  /** An estimate of the milliseconds that a worker spends to import and warm up packages that none has had. */
  loadCostMs?(): number;
  /**
   * Begins to watch what the callbacks can change, here and on the workers that are sent them from now
   * on. Undefined if they are known to change nothing, or cannot be checked. `aheadMs` is the work that is left.
   */
  watchState?(aheadMs?: number): CapturedState | undefined;
  /**
   * For callbacks that may change state, in a run that cannot repeat an item. Throws if their texts
   * show a write that a later item may see. Otherwise it may give a function to call once the calling
   * thread has run another item, which throws if that has changed anything.
   */
  checkUnrepeated?(aheadMs: number): (() => void) | undefined;
  /** The callbacks and a copy of their captures, for one worker's {@link Revive}. */
  pack(): Packet;
}

/** The calling thread's side of the checks on a run's state. */
export interface CapturedState {
  readonly record: StateRecord;
  /** Whether a worker should repeat some of the caller's positions before it runs others. */
  readonly needsRehearsal: boolean;
  /** Whether the record covers the program's own modules too. */
  readonly isComplete: boolean;
  /** Says that the run has ended with its workers. */
  notePassed(): void;
  /** The refusal for places that items change. */
  readonly refuse: (places: readonly string[]) => CaptureError;
  /** Present if the state has weak collections: throws if one has an entry for an object of these items. */
  readonly checkItems: ((objects: readonly object[]) => void) | undefined;
  readonly refuseAsTooLarge: () => CaptureError;
}

/** Options of {@link Closures.capture}. */
export interface CaptureOptions {
  /** Promises a `release` on each thread, after which the next run may get the same functions. */
  readonly willRelease?: boolean;
  /**
   * Whether the callbacks can stay on the calling thread, so that a doubt is left to the caller.
   * Otherwise a known difference between threads is refused, and a mere doubt is a warning.
   */
  readonly mayStay?: boolean;
  /** Whether calls overlap, as async ones do, so that a loop would not make their writes in order either. */
  readonly isUnordered?: boolean;
  /** Whether the run can repeat its positions on a worker, and so check what they change. */
  readonly mayRepeat?: boolean;
  /** For a pipeline: whether the calling thread runs items too, and so can take all of them over. */
  readonly callerWorks?: boolean;
  /** Whether workers are to repeat positions even of callbacks that can change nothing. */
  readonly repeatsAll?: boolean;
  /** Whether the callback is set-up that every thread runs, so that no write of it is lost. */
  readonly isSetUp?: boolean;
  /** An item, whose class shows what the callbacks' method calls do. */
  readonly sampleItem?: unknown;
  /** Called before a step that takes about as long as a worker's start. */
  readonly beforeSlowStep?: (() => void) | undefined;
  /** Where the application made the call. By default, the current stack. */
  readonly site?: CallSite;
}

/** Callbacks for the calling thread, built around the values that their variables had. */
export interface LocalCallbacks {
  readonly functions: AnyFunction[];
  /** Says that no more calls of them will start. */
  release(): void;
}

/** Tells whether the program has assigned to variables that the callbacks use. */
export interface VariableWatch {
  /** Takes the values as they are now for the ones to compare with. */
  mark(): void;
  hasChanged(): boolean;
}

/** What a run can tell {@link Reading.capture}. */
export interface CaptureRequest {
  /** The work that threads could share. */
  readonly aheadMs: number;
  /** How long the callbacks have run so far. Code that is new to a thread is slower than it will be. */
  readonly workedMs: number;
  /** Whether the callbacks are captured whatever it costs, with the values of the first request. */
  readonly isEager: boolean;
  /** The first result that would have had to cross, once there is one. */
  readonly firstResult?: unknown;
  /** The first item of each source that the caller has read. */
  readonly firstItems?: readonly unknown[];
  /** Whether the terminal's call is still on the stack. */
  readonly isInCall: boolean;
  /** Absent where workers cannot import this thread's modules. */
  readonly ask: AskWorker | undefined;
}

/** How far a capture has come. */
export type CaptureAttempt =
  | { readonly kind: 'ready'; readonly capture: Capture }
  /** Ask again once `until` has settled. With `needsRest`, do so while no callback is under way. */
  | { readonly kind: 'waiting'; readonly until: Promise<unknown>; readonly needsRest: boolean }
  /** The next step would not repay its cost. */
  | { readonly kind: 'too short' };

/** A variable, which takes long to read; a named member of an object; or what a collection or a record holds. */
export type DataKind = 'variable' | 'member' | 'contents';

/** Tells whether other code changes what some callbacks read. */
export interface DataWatch {
  readonly isEmpty: boolean;
  /** Says that the other code runs next. Data that has changed before is the callbacks' own, and is left out from now on. */
  mark(kinds: readonly DataKind[]): void;
  /** The name of something that has changed since `mark`. */
  findChange(kinds: readonly DataKind[]): string | undefined;
}

/** A run's callbacks, of which no more is read than each step needs. */
export interface Reading {
  /** Whether all the code that they name is a few short functions beside them. */
  readonly isSimple: boolean;
  /** Throws what every run refuses at its call. It reads the callbacks' own text. */
  check(): void;
  /** Begins to watch their variables, and with `hasHelpers` those of the nearest helpers. */
  watch(hasHelpers: boolean): VariableWatch;
  /** Begins to watch the data that they name. */
  watchData(): DataWatch;
  /** Rebuilds them around the values that their variables have, or had when the watch began. */
  pin(): LocalCallbacks;
  /** Says that callbacks have run since it was last used, and may have assigned to variables. */
  noteItemsRan(): void;
  /** Takes the next step towards a capture. Throws a `CaptureError` if there will be none. */
  capture(request: CaptureRequest): CaptureAttempt;
}

/** How callbacks leave a thread on one platform. */
export interface Closures {
  /** Gives undefined where variables can be read only by a whole `capture`. */
  read?(callbacks: readonly Callback[], options: CaptureOptions): Reading | undefined;
  /** Reads the callbacks' free variables now. Throws a `CaptureError` for what must be refused. */
  capture(callbacks: readonly Callback[], options?: CaptureOptions): Capture;
  /** Shows a warning, unless one has been shown for this call site. */
  warn(site: CallSite | undefined, message: string): void;
  /** True only if `fn` is known to be written in the runtime, or in another package than the present call. */
  isFromPackage(fn: AnyFunction): boolean;
  /**
   * Throws if `value` could not cross. It looks at a bounded part, and costs little for plain data.
   * Where workers `mayImport`, the code that is inside it may cross too, and is not looked at.
   */
  checkValue(value: unknown, place: string, mayImport?: () => boolean): void;
  /** An estimate of the milliseconds that it takes to encode and post `value`. */
  readonly copyCostMs: (value: unknown) => number;
  /** True only if `fn` is known to have no loop and no call that could take long. Cached by text. */
  isTrivial(fn: AnyFunction): boolean;
  /**
   * Gives a key if `fn` is known to capture nothing. Functions with the same key are alike, so the
   * capture of one serves for all, at any time.
   */
  constantKey?(fn: AnyFunction): object | undefined;
}

/** Positions that a worker can run again, on fresh copies of their items. */
export interface Repeatable {
  readonly count: number;
  /** How long they took. */
  ms: number;
  /** Gives the outline of what comes of them. */
  readonly run: () => readonly string[] | Promise<readonly string[]>;
  /** The `run` of each of up to so many stretches. */
  split(parts: number): Repeatable['run'][];
}

/** A worker's checks of one run. Each throws a `CaptureError` if the pieces so far must not count. */
export interface CallChecks {
  /** Whether a piece counts only after `compare`, which takes too long to follow every one. */
  readonly isSlow: boolean;
  /** Whether a piece has made a change that `tryChanges` has yet to judge. */
  readonly needsTrial: boolean;
  /** Whether a trial should wait for the next piece, since it has too few positions to go by. */
  readonly lacksPositions: boolean;
  /** Whether it has refused for state that the caller watches too. */
  readonly hasFailedInWatch: boolean;
  /** Repeats positions that the caller runs too, and compares what comes of them. */
  rehearse(sample: Repeatable, expected: Promise<readonly string[]>): Promise<void>;
  /** Comes before the first piece, also where nothing has been rehearsed. `aheadMs` is the work left. */
  endRehearsal(aheadMs: number, onCaller?: readonly HolderSummary[]): Promise<void>;
  /** Looks at what a piece has changed nearby. `isLast` says that no later position may follow. `items` are the objects in its chunk. */
  notePiece(
    positions: Repeatable | undefined,
    isLast: boolean,
    items: readonly object[],
  ): PieceChanges;
  /** Takes what these pieces have filled in out again, for positions that come before them. */
  forget(pieces: readonly PieceChanges[]): void;
  /** Has the next piece tried, for what the caller has seen change. A piece may end as it began. */
  suspect(holders: readonly Path[]): void;
  /** Compares the rest of the state. */
  compare(): void;
  /** With a negative `aheadMs`, no trial can be made. */
  tryChanges(aheadMs: number): Promise<void>;
  /** What the caller needs to make a piece's changes too, once they have passed. */
  writesOf(changes: PieceChanges): Write[];
  /** If there is anything that results must not hold: throws for such an object. */
  readonly checkResultPart: ((object: object) => void) | undefined;
  /** The places that have been shown to be harmless since the last call. */
  takeHarmless(): HarmlessPlace[];
  /** Takes what the run has added out of the modules' memos, since some of it may not have counted. */
  release(): void;
}

/** Callbacks rebuilt on a worker. */
export interface Revived {
  readonly functions: AnyFunction[];
  /** The worker's end of the run. */
  readonly wire: Wire;
  /** Present if they run imported code, or have state to watch. */
  readonly checks?: CallChecks | undefined;
  /**
   * Throws if this thread's modules lack a setting of the caller's, or gives a warning if the run must go
   * on all the same. Call it once `using` has run.
   */
  readonly checkSettings?: () => string | undefined;
  /** Says that no more calls of the functions will start. */
  release?(): void;
}

/** How callbacks arrive on a worker. */
export interface Revive {
  /** Rebuilds what {@link Capture.pack} made. Gives a promise only if modules must be loaded. */
  callbacks(data: unknown, makeStandIn?: MakeStandIn): Revived | Promise<Revived>;
  /** Answers a question of {@link AskWorker}. */
  answer?(question: WorkerQuestion, makeStandIn?: MakeStandIn): Promise<unknown>;
  /** Encodes a failure of `callbacks`, for the caller's {@link Capture.wire}. */
  encodeThrown(thrown: unknown): Packet;
}

/**
 * Gives the value of a JavaScript expression in the global scope, as sloppy-mode code. `name` is the
 * file name for stack traces.
 */
export type Evaluate = (expression: string, name: string) => unknown;
