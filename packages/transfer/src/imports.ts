// Where copying a program's code would cost too much, or cannot be done, workers import its modules.
// A worker loads them and lists what they hold, which is a survey. Every thread then matches that
// list with its own modules, and so all know one function or object by the same number.
import type { Reference, VariableScope } from './platform.js';

/** The `from` of a reference to something that a surveyed module holds. */
export const IMPORTED = 'imported';

/** What a worker is asked before a run counts on it. */
export type WorkerQuestion =
  /** For {@link ModuleHost.survey}. */
  | { readonly survey: unknown }
  /** Packed callbacks. The answer is the message of the refusal, if it cannot rebuild them. */
  | { readonly trial: unknown };

/** Puts a question to one worker. It rejects with a `CaptureError` if none answers. */
export type AskWorker = (question: WorkerQuestion) => Promise<unknown>;

/** Something that a module holds on the calling thread, and does not hold when it is freshly loaded. */
export interface StateChange {
  /** Its variable or member, for messages. */
  readonly label: string;
  /** Where {@link ModuleUse.apply} puts the values. It is plain data. */
  readonly place: unknown;
  readonly values: readonly unknown[];
  /** Whether it is in the program's own modules, and not in a dependency. */
  readonly isOwn: boolean;
  /** Whether it must not be copied, as an async context's store or a pool of random bytes. */
  readonly isOfThread: boolean;
}

/** What the surveyed modules hold, by number. */
export interface Holdings {
  referenceTo(value: unknown): Reference | undefined;
  valueOf(reference: Reference): unknown;
}

/** The surveyed modules, as the calling thread has them at one moment. */
export interface ModuleState extends Holdings {
  /** For {@link ModuleHost.load}. */
  readonly surveys: unknown;
  /** The changes in what has been surveyed since the last state was made. */
  readonly newChanges: readonly StateChange[];
  /** It goes over all that the surveys found. */
  findChanges(): StateChange[];
  readonly weakCollections: readonly object[];
  /** If a variable is a surveyed module's, and its text may assign to it: a function of that module. */
  findAssigner(scope: VariableScope, name: string): object | undefined;
  /** The loaded module that has `value` as all its exports. */
  moduleOf(value: object): Reference | undefined;
}

/** The calling thread's side. */
export interface ModuleImporter {
  /** Whether a worker could be asked to load this module, and none has been yet. */
  needsSurvey(url: string): boolean;
  isSurveyed(url: string): boolean;
  /** Why a worker could not load the module, if one has tried. */
  obstacleTo(url: string): string | undefined;
  /** Whether the module is the program's own, for callbacks that were written in `homes`. */
  isOwn(url: string, homes: readonly string[]): boolean;
  /** How much text the program's own modules have, as far as workers could load them. */
  ownChars(homes: readonly string[]): number;
  /** With `isThorough`, dependencies are listed as far as the program's own modules are. */
  survey(
    urls: readonly string[],
    homes: readonly string[],
    ask: AskWorker,
    isThorough: boolean,
  ): Promise<void>;
  /** Compares this thread's modules with what the surveys found. */
  currentState(): ModuleState;
  /** About how long a new thread takes to load what this one has. */
  loadCostMs(): number;
  /** Undefined if the machine has cores to spare for the engine's own threads. */
  cpuUse(): CpuUse | undefined;
}

/** Since the process began: how long the calling thread has worked, and how long all others have. */
export interface CpuUse {
  readonly busyMs: number;
  readonly helperMs: number;
}

/** A worker's side. */
export interface ModuleHost extends Holdings {
  survey(request: unknown): Promise<unknown>;
  /** Loads the surveyed modules for one run. */
  load(surveys: unknown): Promise<ModuleUse>;
}

/** One run's use of a worker's modules. */
export interface ModuleUse {
  apply(changes: readonly Pick<StateChange, 'place' | 'values'>[]): void;
  /** As `apply`, but not where this thread has put something of its own since the module was loaded. */
  applyUnfilled(changes: readonly Pick<StateChange, 'place' | 'values'>[]): void;
  /** The name of a table from which a call has wanted an entry that this thread was not given. */
  findMissed(): string | undefined;
  /** Notes the counts and lengths in the program's modules, and in `captured`. */
  watchGrowth(captured: readonly (readonly [name: string, value: unknown])[]): GrowthWatch;
  /** The present value of a variable of one of the modules' functions. */
  readVariable(fn: object, name: string): unknown;
  /** Says that the preparations are over. */
  beginWork(): void;
  /** What the run's code has tried to do to the whole process, which a worker cannot. */
  processChange(): string | undefined;
  release(): void;
}

/** What a guarded call did beside giving its result. */
export interface GuardedOutcome<T = unknown> {
  /** Undefined if it threw, or did not end. */
  readonly result?: T | undefined;
  /** Whether it was kept from changing the world, and so did not run to its end. */
  readonly isBlocked: boolean;
  /** Whether it read the clock, a random source, or a file that may have changed. */
  readonly mayVary: boolean;
}

/** Tells state that adds up from call to call from scratch space and caches. */
export interface GrowthWatch {
  /** Notes what one call has changed. False if nothing. */
  noteFirstCall(): boolean;
  /** What the same call has made grow again. All else that changed is no longer watched. */
  noteSecondCall(areResultsSame: boolean): string[];
  /** What has grown since. What `repeat` takes back down is scratch space, and is no longer watched. */
  findGrown(repeat: () => void): string[];
}
