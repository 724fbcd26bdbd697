import type { CallSite } from './call-site.js';
import type { AnyFunction } from './types.js';

/** Sees what a function closes over. Node has the inspector for this, and browsers the plugin. */
export interface ScopeReader {
  /** Gives undefined if it cannot tell. The function may then use standard globals only. */
  read(fn: AnyFunction): Environment | undefined;
  /** Whether it can read every function, so that a run may leave that until it wants workers. */
  readsAtAnyTime?(): boolean;
  /** Why `read` may give undefined and what the user can do about it, as whole sentences. */
  readonly advice: string;
  /** Tells a Proxy, whose traps a copy of its properties would lose. */
  isProxy?(value: object): boolean;
  /** Whether the value is this thread's standard output or standard error. */
  isStandardStream?(value: object): boolean;
  /** Whether a view has properties beside its elements. Listing its keys would make a string of each index. */
  hasNamedProperties?(view: ArrayBufferView): boolean;
  /** A Proxy's target and handler. */
  partsOfProxy?(proxy: object): [target: object, handler: object] | undefined;
  /** An object's `#private` fields, by names such as `#count`. It is slow, but pauses nothing. */
  privateFieldsOf?(object: object): Record<string, unknown>;
  /** The value of a promise that has been fulfilled. */
  resultOfPromise?(promise: object): { value: unknown } | undefined;
  /** The `this` of an arrow function, where its scopes do not show it. */
  receiverOf?(arrow: AnyFunction): { value: unknown } | undefined;
  /** The value of an expression that is evaluated inside `fn`, none of whose own code runs. */
  evaluateIn?(fn: object, expression: string): unknown;
  /** Assigns to variables in a scope of `fn`, which is counted from the outermost. Throws if it cannot. */
  assign?(fn: object, depth: number, values: ReadonlyMap<string, unknown>): void;
  /** As `assign`, for a `#private` field. */
  assignPrivate?(holder: object, name: string, value: unknown): void;
  /** Whether a variable that its scope shows as undefined has in truth not been declared yet. */
  isUninitialised?(fn: object, position: ScriptPosition, name: string): boolean;
  /** Until the result is called, it keeps what it has set up for a slow reading. */
  keepOpen?(): () => void;
  /** Keeps the variables of the current stack for a search for set-up that comes after the call. */
  keepFrames?(site: CallSite): void;
  /** Finds the file of a position. If that will take a while, it calls `beforeSearch` first. */
  locate?(position: ScriptPosition, beforeSearch?: () => void): Location | undefined;
  /** The module that `fn` was written in, where that shows without reading the function. */
  moduleOf?(fn: object): string | undefined;
  /** Whether a position seems to be in a bundle, where packages look like the application's code. */
  isInBundle?(position: ScriptPosition): boolean;
  /** True only if the code at a position is known not to be strict. */
  isSloppy?(position: ScriptPosition): boolean;
  /** The text of the script that a function was written in. */
  scriptOf?(fn: object): string | undefined;
  /** The text of the script up to a position. */
  textBefore?(position: ScriptPosition): string | undefined;
}

/** What surrounds a function at one moment. */
export interface Environment {
  /** Innermost first, and without the global object. A name in none of them is a global. */
  readonly scopes: readonly VariableScope[];
  readonly position?: ScriptPosition | undefined;
  /** Present for a result of `bind`. */
  readonly bound?: { target: AnyFunction; receiver: unknown; args: unknown[] } | undefined;
  /** The static private fields of a class, by names such as `#count`. */
  readonly privates?: Readonly<Record<string, unknown>> | undefined;
}

export interface VariableScope {
  /** An own property for each variable, and perhaps for `this`. One not yet initialised may throw. */
  readonly variables: object;
  /**
   * Functions that have a variable of the same name and value in scopes of the same id are taken to
   * share it, so that one sees what the other assigns.
   */
  readonly id: string;
  /** Whether the scope exists only once, as that of a module does. */
  readonly isSingle: boolean;
  /** Whether that is certain, since it is the scope of an ES module. */
  readonly isModule?: boolean;
}

/** Where the engine places a function. Lines and columns start at 0. */
export interface ScriptPosition {
  readonly script: string;
  readonly line: number;
  readonly column: number;
}

export interface Location {
  /** The module, for {@link Modules}. */
  readonly url: string;
  /** The place to show in stack traces. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** A value that every thread can find by itself. */
export interface Reference {
  /** `global` and `library` are the same everywhere. Others belong to a platform's {@link Modules}. */
  readonly from: string;
  readonly module?: string;
  /** Whether it starts from the namespace of a built-in module, and not from its default export. */
  readonly isNamespace?: boolean;
  /** The keys that lead from the module to the value. */
  readonly path: readonly string[];
  /** For what the module does not export: its variable, in a scope of the function at `path`. */
  readonly variable?: { readonly depth: number; readonly name: string };
}

/** The members of a value that a function names. */
export type UsedMembers = ReadonlyMap<string, { readonly isAssigned: boolean }>;

/** Finds and loads what modules export, on a platform that can. */
export interface Modules {
  /** Whether the module at `url` is built in, or part of another package than the one at `home`. */
  isForeign(url: string, home: string | undefined): boolean;
  /** Quickly finds a value among the exports of built-ins, and of packages that were searched. */
  known(value: object): Reference | undefined;
  /**
   * Looks for a value among the exports of the package at `url`, or without it, of every module
   * that a worker could load. A promise means: ask again when it has settled.
   */
  search(value: object, url?: string): Reference | Promise<void> | undefined;
  /** Looks for a value among the variables that the package's module at `url` keeps to itself: by default, its own module. */
  searchVariables(value: unknown, url?: string): Reference | undefined;
  /** Reads what such a reference names, around the function that its path leads to. */
  readVariable(fn: object, variable: NonNullable<Reference['variable']>): unknown;
  /**
   * `import()`, `import.meta` and `require` as the module at `url` has them. All are `known`. An empty
   * `url` stands for a module that could not be told.
   */
  contextOf(url: string): Readonly<Record<'import' | 'import.meta' | 'require', object>>;
  /** A member, also behind a compiler's getter. Undefined if reading it would run the program's code. */
  peek?(holder: object, key: string): unknown;
  /** About how long a new thread takes to import these modules' packages, and to warm them up. */
  loadCostMs?(urls: readonly string[]): number;
  /** Why the value, or one of these members, is different on a worker, as whole sentences with the fix. */
  threadDifference?(value: object, members: UsedMembers): string | undefined;
  /** Why the program might not hear of what a worker tells those members, as its own `console.log` would not. */
  unheardOnWorkers?(value: object, members: UsedMembers): string | undefined;
  /** Loads a module, unless that can wait for `load`. */
  prepare(reference: Reference): Promise<void> | undefined;
  /** Gives the module that the path of `reference` starts from. */
  load(reference: Reference): unknown;
}
