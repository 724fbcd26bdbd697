import type { Reference } from './platform.js';
import type { NumericSettings } from './references/settings.js';
import type { StandIn } from './stand-ins.js';
import type { HolderSummary } from './state/summary.js';
import type { StateRoot } from './state/watch.js';

/**
 * Functions and what they capture, as they cross threads. The parts of a run are numbered from 0, and
 * so is its data. The callbacks come in the first bundle, and each class met later in a further one.
 */
export interface Bundle {
  readonly firstPart: number;
  readonly parts: readonly Part[];
  readonly firstDatum: number;
  /** An array, encoded by the wire. Undefined if it would be empty. */
  readonly data: unknown;
  /** In the first bundle: for each captured object's number, its id in `data`. */
  readonly ids?: Int32Array | undefined;
  /** The plans of the set-up that the parts depend on. */
  readonly setUp: readonly unknown[];
}

/** A member that the application has put on a built-in object. With no slots, one that it took back. */
export interface Patch {
  readonly path: readonly string[];
  readonly enumerable: boolean;
  /** A value, or a getter and a setter. */
  readonly slots: readonly Slot[];
}

/** A call with constant arguments, which must give the same answer each time. */
export interface Trial {
  readonly root: Slot;
  readonly path: readonly string[];
  readonly args: readonly unknown[];
  /** The refusal, for if it does not. */
  readonly message: string;
}

/** What `Capture.pack` sends. */
export interface PackedCallbacks {
  readonly callbacks: readonly number[];
  readonly bundle: Bundle;
  readonly patches: readonly Patch[];
  readonly trials: readonly Trial[];
  readonly imports?: PackedImports | undefined;
  readonly state?: PackedState | undefined;
  /** With either of those: the start of a refusal, which names the callback. */
  readonly subject?: string;
}

/** What a worker needs to watch the state that its copies of the callbacks reach. */
export interface PackedState {
  readonly roots: readonly StateRoot<Slot>[];
  /** The names of members in the callbacks' texts. */
  readonly words: readonly string[];
  readonly hasLargeModules: boolean;
  /** Present if no item can be repeated, so that workers only compare their modules with the caller's. */
  readonly settings?: { readonly summaries: readonly HolderSummary[]; readonly onlyWarns: boolean };
  /** Present if they can have no effect outside their thread. */
  readonly unguarded: { readonly mayVary: boolean } | undefined;
}

/** What a worker needs beside the bundle, where that refers to what modules hold. */
export interface PackedImports {
  /** For `ModuleHost.load`. */
  readonly surveys: unknown;
  readonly changes: readonly PackedChange[];
  /** What weak collections hold for the objects that are copied: a collection, a key and a value. */
  readonly entries: readonly (readonly Slot[])[];
  /** Classes that cross as text, each with the class that its module declares. */
  readonly twins: readonly (readonly [Slot, Reference])[];
  /** The captured objects that workers get copies of, by name. */
  readonly captured: readonly (readonly [string, Slot])[];
  readonly suspects: readonly Suspect[];
  /** Set once a captured signal is aborted on the calling thread. */
  readonly isAborted: Int32Array | undefined;
}

/** A `StateChange`. */
export interface PackedChange {
  readonly place: unknown;
  readonly values: readonly Slot[];
  /** Set if it is made only where running an item has not filled that place anyway. */
  readonly isLast: boolean;
}

/** What the text of the callbacks' helpers writes to, though no item may come to that. */
export interface Suspect {
  /** An object, or with `variable`, the function that has that. */
  readonly slot: Slot;
  readonly variable: string | undefined;
  /** The refusal, for if it changes. */
  readonly message: string;
}

/** How the codec's `Linker` names a function, a class or an object that is not copied. */
export type Link =
  | { readonly reference: Reference }
  /** A part of the run, with the bundles that the receiver may not have yet. */
  | { readonly part: number; readonly bundles?: readonly Bundle[] }
  /** A class, which keeps its id from run to run. */
  | { readonly id: string }
  | ZodErrorLink;

/** An error of zod's, as what its constructor needs. */
export interface ZodErrorLink {
  readonly type: Link;
  /** Encoded by the wire. */
  readonly issues: unknown;
  readonly stack: unknown;
}

export type Slot =
  { readonly value: unknown } | { readonly part: number } | { readonly datum: number };

export type Part =
  | FunctionPart
  | {
      readonly kind: 'reference';
      readonly reference: Reference;
      readonly settings: NumericSettings | undefined;
    }
  /** The slots are the function, its receiver and its first arguments. */
  | { readonly kind: 'bound'; readonly slots: Slot[] }
  /** The slots are its `functions`. */
  | {
      readonly kind: 'standIn';
      readonly of: StandIn['kind'];
      readonly id: string;
      readonly slots: Slot[];
    }
  /** An object of which only some members are used. */
  | {
      readonly kind: 'members';
      readonly keys: string[];
      readonly slots: Slot[];
      readonly isGlobal: boolean;
      /** The class, if it is an instance. Keys such as `#count` are then its private fields. */
      readonly type: Slot | undefined;
      readonly keepsState: boolean;
      readonly isConfined: boolean;
    }
  /** A variable that is assigned to, as `{ value, read() }`, so that functions can share it. */
  | { readonly kind: 'cell'; readonly slots: [Slot] }
  /** Like a cell, but it throws when it is used. */
  | { readonly kind: 'refusal'; readonly message: string }
  /** Stands for what could not be copied. Any use of it throws. */
  | {
      readonly kind: 'absent';
      readonly message: string;
      readonly type: ProxyType;
    }
  /** An object with getters, or with a prototype that belongs to no class. */
  | {
      readonly kind: 'object';
      readonly prototype: Slot;
      /** Whether `prototype` is the class that has it. */
      readonly isInstance: boolean;
      readonly base: Container;
      /** What a map or a set holds. */
      readonly contents: readonly Slot[];
      readonly privates: readonly Slot[];
      readonly properties: readonly Property[];
    }
  /** An `AbortController`, or a signal, that has not been aborted. */
  | { readonly kind: 'abortable'; readonly isController: boolean }
  /** The slot is what it has been fulfilled with. */
  | { readonly kind: 'promise'; readonly slots: [Slot] }
  | { readonly kind: 'symbol'; readonly name?: string; readonly description?: string | undefined }
  /** An object that `new` makes from the slots: a constructor and its arguments. */
  | { readonly kind: 'constructed'; readonly slots: Slot[] }
  /** The slots are its target and its handler. */
  | { readonly kind: 'proxy'; readonly slots: Slot[]; readonly type: ProxyType }
  /** Empty, except for one key and its value if there are slots. */
  | { readonly kind: 'weak'; readonly isMap: boolean; readonly slots: Slot[] };

/** What `typeof` and `Array.isArray` say of a Proxy, which no trap can change. */
export type ProxyType = 'function' | 'array' | 'object';

export const proxyTypeOf = (value: unknown): ProxyType =>
  typeof value === 'function' ? 'function' : Array.isArray(value) ? 'array' : 'object';

export type Container = 'Object' | 'Array' | 'Map' | 'Set';

export interface FunctionPart {
  readonly kind: 'function';
  /** Tells it from every other function on any thread. Empty if an equal one would do as well. */
  readonly id: string;
  readonly name: string;
  readonly code: FunctionCode;
  /** The arguments of the code, which it needs to define the function. */
  readonly early: readonly Slot[];
  /** The free variables, which may lead back to the function itself. */
  readonly slots: readonly Slot[];
  readonly extras: Extras | undefined;
  /** Whether it may change what it captures or be changed, so that a later run must not get it second-hand. */
  readonly keepsState: boolean;
  /** Whether only its direct callers can reach its variables, in a run that says when it is over. */
  readonly isConfined: boolean;
}

/** What a function or class has besides its text. */
export interface Extras {
  readonly own: readonly Property[];
  readonly prototype: readonly Property[];
  /** The function that it inherits from, unless its text says so. */
  readonly parent: Slot | undefined;
  /** The function whose `prototype` its own inherits from, unless its text says so. */
  readonly prototypeParent: Slot | undefined;
  readonly privates: readonly Slot[];
  /** Whether its instances keep state that a copy of their properties would miss. */
  readonly hasPrivates: boolean;
  /** That state: the names of `#private` fields, and the weak collections that hold others. */
  readonly privateFields: readonly string[] | undefined;
  readonly tables: readonly Slot[];
  /** The class that the function itself is an instance of. */
  readonly instanceOf: Slot | undefined;
}

export interface Property {
  readonly key: Slot;
  readonly enumerable: boolean;
  readonly writable: boolean;
  /** A value, or a getter and a setter. */
  readonly slots: readonly [Slot] | readonly [Slot, Slot];
}

/**
 * A generator function that yields the user's function and is then given its variables:
 *
 *     (function* (...early, setters) { var [a, b] = yield (x) => a * x + b })
 *
 * So functions can refer to each other in cycles, and yet the optimiser sees constants.
 */
export interface FunctionCode {
  readonly head: string;
  readonly body: string;
  /** The variables that the generator takes, in order. */
  readonly names: readonly string[];
  readonly tail: string;
  /** Where the body was written, if that is known. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** Every slot of a part. */
export function slotsOf(part: Part): readonly Slot[] {
  if (part.kind === 'members' && part.type) return [part.type, ...part.slots];
  if (part.kind === 'object')
    return [
      part.prototype,
      ...part.contents,
      ...part.privates,
      ...part.properties.flatMap(({ key, slots }) => [key, ...slots]),
    ];
  if (part.kind !== 'function') return 'slots' in part ? part.slots : [];
  const { early, slots, extras } = part;
  if (!extras) return early.length > 0 ? [...early, ...slots] : slots;
  const properties = [...extras.own, ...extras.prototype].flatMap((p) => [p.key, ...p.slots]);
  const parents = [extras.parent, extras.prototypeParent, extras.instanceOf].filter(
    (slot) => slot !== undefined,
  );
  return [...early, ...slots, ...properties, ...parents, ...extras.privates, ...extras.tables];
}
