import type { Reference } from '@pariter/transfer';

// What a worker needs to repeat the application's set-up of packages. It is plain data.

export interface SetUpPlan {
  /** Outermost first. */
  readonly scopes: readonly ReplayScope[];
  /** In the order in which they ran on the caller. */
  readonly steps: readonly ReplayStep[];
  /** Variables that replayed functions read when they are called, as the caller has them now. */
  readonly current: readonly { readonly variable: ReplayVariable; readonly value: unknown }[];
  /** The values that the run's callbacks take from the replay. */
  readonly values: readonly ReplayValue[];
  /** Set-up that may have run, and is not replayed exactly. Only `check` can clear it. */
  readonly doubt: string | undefined;
  readonly check: StateCheck;
}

/** A module's top level, or a block around the pipeline's call. */
export interface ReplayScope {
  readonly id: string;
  readonly parent: string | undefined;
  /** Changes when the caller has entered the block anew with other values. */
  readonly version: string;
  readonly url: string;
  readonly isStrict: boolean;
  readonly names: readonly string[];
  /** For each specifier of a replayed module: the id of that module's scope. */
  readonly modules: Readonly<Record<string, string>>;
}

/** A scope's id and a name, joined by {@link variableId}. */
export type ReplayVariable = string;

export const variableId = (scope: string, name: string): ReplayVariable => `${scope} ${name}`;

/** The start of a variable that stands for what a step keeps. */
export const KEPT = 'kept by ';

export const keptVariable = (step: string): ReplayVariable => KEPT + step;

export function splitVariable(variable: ReplayVariable): [scope: string, name: string] {
  const at = variable.lastIndexOf(' ');
  return [variable.slice(0, at), variable.slice(at + 1)];
}

/** One statement. A worker runs it once, however many plans have it. */
export interface ReplayStep {
  readonly scope: string;
  readonly id: string;
  /** Where it stands in its script. */
  readonly offset: number;
  readonly line: number;
  /** Its start and its place, for messages. */
  readonly label: string;
  readonly code: string;
  readonly awaits: boolean;
  /** Whether all that it is for is to give its own variables their values. */
  readonly isDeclarator: boolean;
  /** A value of the caller's, which the code reads as `HOST.given`. */
  readonly given?: unknown;
  /** Why it must not run, if it must not. */
  readonly problem: string | undefined;
  /** `import` loads a package, which may read the clock; `trusted` one that the callbacks use too. */
  readonly kind: 'statement' | 'import' | 'trusted';
  readonly reads: readonly ReplayVariable[];
  /** What it reads only inside functions, which may be called at any later time. */
  readonly readsLater: readonly ReplayVariable[];
  /** What it gives a value, or changes. */
  readonly writes: readonly ReplayVariable[];
  readonly declares: readonly ReplayVariable[];
}

export interface ReplayValue {
  /** The `module` of its reference. */
  readonly id: string;
  readonly variable: ReplayVariable;
  readonly path: readonly string[];
}

/** Where to look for state that set-up may have changed. */
export interface StateCheck {
  readonly roots: readonly Reference[];
  /** The functions that are looked into, by name. */
  readonly names: readonly string[];
  /** Whether fields that are named like caches are left out, in a run for which a difference is an error. */
  readonly skipsCaches?: boolean;
  /** What the caller found there. */
  readonly digest?: string | undefined;
  /** The moments of the caller's process that are kept there, by the keys that lead to them. */
  readonly times?: ReadonlyMap<string, number> | undefined;
}

/** The name by which replayed code reaches its loader and the values that it was given. */
export const HOST = '__pariter';
