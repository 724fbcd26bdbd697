// Workers import a package afresh. A platform that can find the application's set-up of packages,
// and repeat it on a worker, does so behind these interfaces. Its plans are opaque here.
import type { CallSite } from './call-site.js';
import type { Reference, ScriptPosition, VariableScope } from './platform.js';

/** The `from` of a reference to a value that a worker gets by replaying set-up. */
export const REPLAYED = 'replayed';

/** A value that cannot be copied, and how the application reaches it. */
export interface RemadeValue {
  /** The `module` of its reference. */
  readonly id: string;
  readonly value: object;
  /** The value of the variable that leads to it, and the keys from there. */
  readonly root: object;
  readonly path: readonly string[];
  /** The name of the root's class, if the application wrote that. */
  readonly className: string | undefined;
}

/** What a run's callbacks reach. */
export interface SetUpRequest {
  readonly site: CallSite;
  /** Whether the terminal's call is still on the stack. */
  readonly isInCall: boolean;
  /** Whether the run may stay on the calling thread. */
  readonly mayStay?: boolean;
  readonly references: readonly Reference[];
  /** The modules of those, and of the packages' functions that cross as text. */
  readonly modules: readonly string[];
  /** The functions and objects that cross, less those of the platform and of pariter. */
  readonly objects: readonly object[];
  /** Strings in the callbacks that may be the specifiers of an `import()`. */
  readonly specifiers: readonly string[];
  /** The application's functions that cross. pariter itself calls those that are callbacks. */
  readonly functions: readonly {
    readonly position: ScriptPosition;
    readonly scopes: readonly VariableScope[];
    readonly isCallback: boolean;
  }[];
  readonly values: readonly RemadeValue[];
  idOf(value: object): string;
}

/** The set-up that a run depends on. */
export interface SetUp {
  /** What workers must follow before they rebuild the callbacks. */
  plans(): unknown[];
  readonly hasSteps: boolean;
  /** The folders of the packages that it concerns. */
  readonly folders?: readonly string[];
  /** Whether nothing is known that could keep a worker from repeating it exactly. */
  readonly isSure: boolean;
  /** Whether it wanted a variable of the terminal's stack, after the call had returned. */
  readonly lacksFrames?: boolean;
  /** The ids of the values that cannot be made again. */
  readonly missing: readonly string[];
  /** The application's classes that set-up was given. They cross as references to the replay's. */
  readonly classes: readonly object[];
  /** A change that would differ from thread to thread, however it is replayed. */
  readonly difference?: string | undefined;
  /** A step that seeds a random source. */
  readonly seeding?: string | undefined;
}

/** Gives undefined if there is no set-up. */
export type SetUpFinder = (request: SetUpRequest) => SetUp | undefined;

/** A worker's side. What it cannot do, it refuses with a `CaptureError`. */
export interface SetUpRunner {
  run(plans: readonly unknown[]): Promise<void>;
  /** The value for the `module` of a {@link REPLAYED} reference. */
  valueOf(id: string): unknown;
  /** Settles what the plans doubt, by comparing this thread's state with the caller's. */
  verify(plans: readonly unknown[]): void;
  /** Whether the same call gives different answers, though it reads no clock and no random source. */
  changesFromCallToCall(call: () => unknown): boolean;
}
