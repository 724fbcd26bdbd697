import type { Function as FunctionSyntax } from 'acorn';

/** Reads function text. It is large, so each platform decides when and where to load it. */
export interface Parser {
  /** Gives undefined for text that is not a function this parser knows. */
  analyse(source: string): Analysis | undefined;
  /** The syntax tree of a function or a method. */
  syntaxOf(source: string): FunctionSyntax | undefined;
  /** Whether `script`, cut off after a function's name, ends in a declaration of that function. */
  endsInDeclaration(script: string): boolean;
}

/** All that follows from a function's text alone. */
export interface Analysis {
  readonly form: 'arrow' | 'function' | 'method' | 'class';
  /** The text as an expression that stands alone, once its free variables are declared. */
  readonly textParts: readonly TextPart[];
  /** How far into the text the engine places the function: at its parameters or its constructor. */
  readonly anchor: number;
  readonly variables: readonly FreeVariable[];
  /** In the order in which they end in the text. */
  readonly accesses: readonly Access[];
  /** What a class needs before it can be defined. Other forms have none. */
  readonly shape: ClassShape | undefined;
  /** Syntax that means nothing away from where it was written, such as `super`. */
  readonly contextBoundSyntax: string | undefined;
  /** Whether a call depends on its receiver. */
  readonly usesReceiver: boolean;
  /** What it uses of its receiver, which for `super.f()` includes `f`. */
  readonly receiverUsage: Usage;
  /** Whether it names `#private` members of a class around it, which its text then reaches by a key. */
  readonly usesOuterPrivates: boolean;
  /** What it may return, or put into what it returns. */
  readonly returns: readonly Returned[];
  readonly changes: Changes;
  readonly isSloppyOnly: boolean;
  /** No loop, and no call but to `Math` and the like. */
  readonly isTrivial: boolean;
  /** Its variables are used only while a call of it runs: it does not pause, and makes no function. */
  readonly isConfined: boolean;
  /** It neither returns a value nor throws, so it is called for what it changes. */
  readonly isProcedure: boolean;
  /** Every property name in the text, to tell which methods it may call. */
  readonly mentions: ReadonlySet<string>;
  /** Whether it may load a package by name: it uses `import()` or `require` for more than paths and built-ins. */
  readonly mayLoadPackage: boolean;
}

/** What a function may change, beside its own variables and the objects that it has just made. */
export interface Changes {
  /** The parameters whose own members it changes. */
  readonly parameters: ReadonlySet<number>;
  /** Whether it may change anything else. */
  readonly others: boolean;
  /** Whether some change is to an object that `accesses` does not tell. */
  readonly unplaced: boolean;
  /** Its calls of free variables. */
  readonly handed: readonly Handed[];
  /** The methods that it calls, less those that the language's own types have. */
  readonly otherMethods: ReadonlySet<string>;
  /** Those of them that it calls on an object that `accesses` does not tell. */
  readonly unplacedMethods: ReadonlySet<string>;
}

export interface Handed {
  readonly callee: string;
  /** Each is an object that it has just made, one of its parameters, or anything else. */
  readonly args: readonly ('new' | number | undefined)[];
}

/** Literal text, or a mention of a free variable. */
export type TextPart = string | Mention;

export interface Mention {
  readonly identifier: string;
  readonly role: 'plain' | 'callee' | 'shorthand';
}

export interface FreeVariable {
  /** As the user wrote it. This includes `this`, `arguments`, `import` and `import.meta`. */
  readonly name: string;
  /** What stands for it in {@link Analysis.textParts}. */
  readonly identifier: string;
  readonly usage: Usage;
  readonly isAssigned: boolean;
  /** It is the function's own name, which means the function unless a declaration was reassigned. */
  readonly isOwnName: boolean;
  /** It is used as a compiler's stand-in for a `#private` member is. */
  readonly isKeyedByThis: boolean;
  /** Set if only these methods of a class use it. */
  readonly methods: readonly string[] | undefined;
}

/** Which parts of a value are used. */
export interface Usage {
  isWhole: boolean;
  isCalled: boolean;
  /** It is more than called or passed on, so an equal function would not do as well. */
  needsIdentity: boolean;
  isAssigned: boolean;
  /** It may be kept somewhere: it is neither called nor only looked into. */
  escapes: boolean;
  readonly members: Map<string, Usage>;
}

export interface ClassShape {
  /** The identifier that stands for the superclass. */
  readonly parent: string | undefined;
  /** Computed keys, each known by the text of its method or by the variable that holds it. */
  readonly keys: readonly { identifier: string; method?: string; variable?: string }[];
  /** The identifier of an array that gets a setter for each of `privateStatics`. */
  readonly setters: string;
  readonly privateStatics: readonly string[];
  /** Whether instances have `#private` members. */
  readonly hasPrivates: boolean;
  readonly privateFields: readonly string[];
  /** Private methods and accessors of instances, with what each uses of the instance. */
  readonly privateMethods: ReadonlyMap<
    string,
    { readonly usage: Usage; readonly isMethod: boolean }
  >;
  /** Whether constructing calls no method of the instance, and has no loop that might not end. */
  readonly hasPlainConstructor: boolean;
}

/** A key, or a step to some element: by a computed key or a loop, a map's `get`, or an array's `find`. */
export type Step =
  | string
  | { readonly via: 'index' | 'get' | 'find' }
  // To what a call returns.
  | { readonly via: 'call'; readonly args: readonly (Place | undefined)[] };

export interface Returned {
  readonly place: Place;
  /** `held` is inside a new object or array, and `searched` is an argument of the call that is returned. */
  readonly how: 'itself' | 'held' | 'searched';
}

/** A way to reach a value from outside the function. */
export interface Place {
  /** A free variable's name, a parameter's index, or null for the receiver or the class itself. */
  readonly root: string | number | null;
  readonly path: readonly Step[];
}

/** One thing that a function does to a place. */
export interface Access {
  /**
   * `test` reads a place only to decide whether to write it. `update` computes the new value from the
   * old one, and `decrease` is an update by `--` or `-=`.
   */
  readonly kind: 'read' | 'test' | 'set' | 'update' | 'decrease' | 'call' | 'new';
  readonly place: Place;
  /** For a call, the arguments that are places themselves. */
  readonly args: readonly (Place | undefined)[];
  /** For a call: whether nothing uses its value. */
  readonly isDropped: boolean;
  /** For a call whose arguments are all written out, or an assignment whose value is: those values. */
  readonly literals: readonly unknown[] | undefined;
  /** Where it ends in the text. */
  readonly end: number;
  /** The expression, for messages. */
  readonly text: string;
  /** It stores the result of a call, as a memo table does. */
  readonly storesResult: boolean;
  /** It stores a value that owes nothing to the function's arguments. */
  readonly storesConstant: boolean;
  /** It assigns only to a place that is empty, as `??=` does. */
  readonly isLazy: boolean;
  /** It seems to hand something on to the next call, as `set(k, get(k) + 1)` or a write after a read. */
  readonly carriesOver: boolean;
  /** It is in a branch of an `if` or the like. */
  readonly isConditional: boolean;
  readonly isInLoop: boolean;
  /** It is a call through `super`. */
  readonly isSuper: boolean;
  /** It is in a method of a class, and so may never run. */
  readonly isInMethod: boolean;
}
