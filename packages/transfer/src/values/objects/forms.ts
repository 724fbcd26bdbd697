/** How one built-in type is taken apart and put together. Own properties are handled elsewhere. */
export interface Form {
  /** The primitives that `create` needs. Throws if `value` only borrows the type's prototype. */
  seed(value: never): unknown[];
  create(seed: never): object;
  /** What the object holds, or about `limit` values of it. Cycles may pass through these. */
  contents?(value: never, limit: number): unknown[];
  fill?(target: never, contents: unknown[]): void;
  /** Makes an object that can change what `create` would give for this seed. */
  reset?(target: never, seed: never): void;
  /** Set where a platform may keep the type's internals under symbols of its own. */
  readonly hasPrivateSymbols?: true;
}

const globals = globalThis as unknown as Record<string, new (...args: unknown[]) => object>;

/** Reads through the built-in accessor, which checks the type and ignores a subclass's override. */
function read(type: { prototype: object }, key: string, value: object): unknown {
  return Reflect.get(type.prototype, key, value);
}

function boxed(type: { prototype: { valueOf(): unknown } }): Form {
  return {
    seed: (value: object) => [type.prototype.valueOf.call(value)],
    create: ([primitive]: unknown[]) => Object(primitive) as object,
  };
}

/** The stack made here is this thread's. The sender's comes with the other own properties. */
function withoutStack(error: object): object {
  delete (error as Error).stack;
  return error;
}

function error(name: string): Form {
  return {
    seed: () => [],
    create: () => Object.setPrototypeOf(withoutStack(new Error()), globals[name]!.prototype),
    hasPrivateSymbols: true,
  };
}

function textual(name: string): Form {
  return {
    seed: (value: object) => [globals[name]!.prototype.toString.call(value)],
    create: ([text]: unknown[]) => new globals[name]!(text),
    hasPrivateSymbols: true,
  };
}

const ERRORS = 'Error EvalError RangeError ReferenceError SyntaxError TypeError URIError'
  .concat(' AggregateError SuppressedError')
  .split(' ');

export function isErrorForm(name: string): boolean {
  return name === 'DOMException' || ERRORS.includes(name);
}

/** By the name of the built-in constructor. */
export const forms = new Map<string, Form>([
  ...ERRORS.map((name) => [name, error(name)] as const),
  ...Object.entries<Form>({
    Object: { seed: () => [], create: () => ({}) },
    // Only arrays with holes, properties or a class get here. Their items cross as properties.
    Array: {
      seed(value: unknown) {
        if (!Array.isArray(value)) throw new TypeError('not an array');
        return [value.length];
      },
      create: ([length]: [number]) => new Array<unknown>(length),
    },
    Map: {
      seed: (value: object) => (read(Map, 'size', value), []),
      create: () => new Map(),
      reset: (map: Map<unknown, unknown>) => Map.prototype.clear.call(map),
      contents(map: Map<unknown, unknown>, limit) {
        const contents: unknown[] = [];
        for (const [key, value] of Map.prototype.entries.call(map)) {
          if (contents.push(key, value) >= limit) break;
        }
        return contents;
      },
      fill(map: Map<unknown, unknown>, contents) {
        for (let i = 0; i < contents.length; i += 2) {
          Map.prototype.set.call(map, contents[i], contents[i + 1]);
        }
      },
    },
    Set: {
      seed: (value: object) => (read(Set, 'size', value), []),
      create: () => new Set(),
      reset: (set: Set<unknown>) => Set.prototype.clear.call(set),
      contents(set: Set<unknown>, limit) {
        const contents: unknown[] = [];
        for (const item of Set.prototype.values.call(set)) if (contents.push(item) >= limit) break;
        return contents;
      },
      fill(set: Set<unknown>, contents) {
        for (const item of contents) Set.prototype.add.call(set, item);
      },
    },
    Date: {
      seed: (value: Date) => [Date.prototype.getTime.call(value)],
      create: ([time]: [number]) => new Date(time),
      reset: (date: Date, [time]: [number]) => Date.prototype.setTime.call(date, time),
    },
    RegExp: {
      seed: (value: RegExp) => [read(RegExp, 'source', value), value.flags],
      create: ([source, flags]: [string, string]) => new RegExp(source, flags),
    },
    DOMException: {
      seed: (value: object) => ['message', 'name'].map((key) => read(DOMException, key, value)),
      create: ([message, name]: [string, string]) => withoutStack(new DOMException(message, name)),
      hasPrivateSymbols: true,
    },
    Number: boxed(Number),
    String: boxed(String),
    Boolean: boxed(Boolean),
    BigInt: boxed(BigInt),
    Symbol: boxed(Symbol),
    URL: { ...textual('URL'), reset: (url: URL, [text]: [string]) => (url.href = text) },
    URLSearchParams: {
      ...textual('URLSearchParams'),
      reset(params: URLSearchParams, [text]: [string]) {
        for (const key of [...params.keys()]) params.delete(key);
        for (const [key, value] of new URLSearchParams(text)) params.append(key, value);
      },
    },
  }),
]);

/** The names of the forms that a platform has added, by their prototypes. */
export const addedForms = new WeakMap<object, string>();

/**
 * Lets a type of the platform cross threads. Every thread must call it before it meets one.
 *
 * @example
 * registerForm('Stats', Stats.prototype, { seed: () => [], create: () => Object.create(Stats.prototype) });
 */
export function registerForm(name: string, prototype: object, form: Form): void {
  forms.set(name, form);
  addedForms.set(prototype, name);
}
