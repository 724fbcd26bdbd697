import type { CallSite } from '@pariter/transfer';
import type { SetUpPlan } from '../plan.js';
import type { ScriptSource } from './application.js';

/** A place in a script, with the variables that can be seen from there. Lines start at 0. */
export interface ScriptPlace {
  readonly url: string;
  readonly line: number;
  readonly column: number;
  readonly scopes: readonly object[];
}

/** A value that cannot be copied: `root` itself, or what `path` leads to from there. */
export interface ValueToMake {
  readonly id: string;
  readonly root: object;
  readonly path: readonly string[];
  /** The name of the root's class, if the application wrote that. */
  readonly className: string | undefined;
}

/** All that the planner is told of a run. It reads nothing from the inspector itself. */
export interface PlanRequest {
  /** The same array for as long as the application has loaded nothing new. */
  readonly sources: readonly ScriptSource[];
  readonly entryPath: string;
  readonly site: CallSite;
  /** The modules that workers load for the callbacks, or that their functions were written in. */
  readonly modules: readonly string[];
  /** Strings in the callbacks that may be the specifiers of an `import()`. */
  readonly specifiers: readonly string[];
  /** The application's functions that cross. pariter itself calls those that are callbacks. */
  readonly functions: readonly (ScriptPlace & { readonly isCallback: boolean })[];
  readonly values: readonly ValueToMake[];
  /** The frames of the terminal's call. */
  readFrames(): readonly ScriptPlace[];
  /** The paths of the native addons that are loaded. */
  addons(): readonly string[];
  /** Whether a package has put functions of its own on the built-in objects. */
  patchesBuiltIns(folder: string): boolean;
  /** Whether a package exports something that the callbacks use. */
  passesOn(folder: string): boolean;
  /** A short text that differs for different data. */
  digest(data: unknown): string;
  idOf(value: object): string;
}

export interface PlanResult {
  /** Its `check` has no roots yet. */
  readonly plan: SetUpPlan | undefined;
  /** The packages whose state the plan concerns. */
  readonly folders: readonly string[];
  /** The ids of the values that cannot be made again. */
  readonly missing: readonly string[];
  /** The application's classes that set-up was given, of which a worker must have only one. */
  readonly classes: readonly object[];
  /** A change that would differ from thread to thread, however it is replayed. */
  readonly difference: string | undefined;
  /** A step that seeds a random source. */
  readonly seeding: string | undefined;
}
