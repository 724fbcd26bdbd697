import { isNative, ownValue, sourceOf } from '../reflect.js';
import { addedForms, forms } from './objects/forms.js';

/** What a prototype says about the objects that have it. */
export interface Kind {
  /** `form` is a type in `forms`, `clone` is left to structured clone, `opaque` cannot be copied. */
  readonly family: 'form' | 'binary' | 'clone' | 'opaque';
  /** The nearest built-in type in the prototype chain. */
  readonly base: string;
  /** The class, unless it is `base` itself. Null for an object without a prototype. */
  readonly type?: object | null;
}

const BINARY = /^(Buffer|DataView|(Shared)?ArrayBuffer|(Big)?(Int|Uint|Float)\d+(Clamped)?Array)$/;
const CLONED = new RegExp(
  '^(Blob|File|CryptoKey|(Secret|Public|Private)KeyObject|WebAssembly\\.(Module|Memory)|' +
    'ImageData|ImageBitmap|DOM(Point|Rect|Matrix|Quad)(ReadOnly)?|FileSystem\\w+Handle)$',
);

const NO_PROTOTYPE: Kind = { family: 'form', base: 'Object', type: null };
const kinds = new WeakMap<object, Kind>();

export function kindOf(prototype: object | null): Kind {
  if (prototype === null) return NO_PROTOTYPE;
  let kind = kinds.get(prototype);
  if (kind === undefined) kinds.set(prototype, (kind = classify(prototype)));
  return kind;
}

/** Whether `prototype` is `Object.prototype` or `Array.prototype`, as `base` says, of any realm. */
export function isPlain(prototype: object | null, base: 'Object' | 'Array'): boolean {
  const kind = kindOf(prototype);
  return kind.base === base && kind.family === 'form' && kind.type === undefined;
}

function classify(prototype: object): Kind {
  const added = addedForms.get(prototype);
  if (added) return { family: 'form', base: added };
  const parent = Object.getPrototypeOf(prototype) as object | null;
  const own = Object.getOwnPropertyDescriptor(prototype, 'constructor');
  const type = ownValue(prototype, 'constructor');
  if (typeof type !== 'function' || type.prototype !== prototype) {
    const inherited = kindOf(parent);
    // Node's coded errors and its keys have a class that poses as its built-in parent.
    if (own?.get && inherited.base.endsWith('Error') && !inherited.type) return inherited;
    if (inherited.family === 'clone' && type === parent?.constructor) return inherited;
    // A dictionary made by a constructor, as `querystring.parse` and several parsers do for speed.
    if (parent === null && Reflect.ownKeys(prototype).length === 0) return NO_PROTOTYPE;
    return { family: 'opaque', base: inherited.base };
  }

  const tag: unknown = Object.getOwnPropertyDescriptor(prototype, Symbol.toStringTag)?.value;
  if (isBuiltIn(type)) {
    const base = typeof tag === 'string' && tag.includes('.') ? tag : type.name;
    if (forms.has(base)) return { family: 'form', base };
    if (BINARY.test(base)) return { family: 'binary', base };
    if (CLONED.test(base)) return { family: 'clone', base };
    // Such as WebAssembly.RuntimeError, which a linker may know.
    if (kindOf(parent).base === 'Error') return { family: 'form', base: 'Error', type };
    return { family: 'opaque', base };
  }
  if (CLONED.test(type.name) && (prototype as Tagged)[Symbol.toStringTag] === 'KeyObject') {
    return { family: 'clone', base: type.name };
  }
  const { family, base } = kindOf(parent);
  return family === 'form' ? { family, base, type } : { family: 'opaque', base };
}

type Tagged = { [Symbol.toStringTag]?: unknown };

/** Node writes many of its globals in JavaScript, so native code is not the only sign. */
function isBuiltIn(type: { name: string }): boolean {
  if (isNative(sourceOf(type))) return true;
  const { name } = type;
  if (typeof name !== 'string' || (globalThis as Record<string, unknown>)[name] !== type) {
    return false;
  }
  // What a script puts on the global object is enumerable, and what a platform puts there is not.
  const isKnown = forms.has(name) || BINARY.test(name) || CLONED.test(name);
  return isKnown || !Object.prototype.propertyIsEnumerable.call(globalThis, name);
}
