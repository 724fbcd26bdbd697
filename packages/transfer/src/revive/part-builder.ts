import type { Extras, FunctionPart, Part, Property, ProxyType, Slot } from '../bundle.js';
import { CaptureError } from '../errors.js';
import { rememberClass } from '../references/identity.js';
import type { Reference } from '../platform.js';
import { resolveOnWorker } from '../references/resolve.js';
import { nameOf } from '../reflect.js';
import type { StandIn } from '../stand-ins.js';
import type { AnyFunction } from '../types.js';
import { forms } from '../values/objects/forms.js';
import { symbolNamed } from '../values/symbols.js';
import { type ClassHooks, storeOfRebuilt } from './privates.js';
import {
  fieldsInTables,
  privateFieldsOf,
  privateFormOf,
  registerPrivates,
  withPrivateFields,
} from '../values/objects/privates.js';
import type { ReviveCache } from './cache.js';
import { findLeasable, instantiate, Leases } from './leases.js';
import type { Group } from './reuse.js';

/** Finding the group of every helper takes quadratic time, so a large bundle does without. */
const MOST_GROUPED = 48;

/**
 * Builds the parts of one run. A part is first made empty and filled in later, because functions
 * and data may hold each other.
 */
export class PartBuilder {
  readonly parts: Part[] = [];
  readonly values = new Map<number, unknown>();
  readonly leases = new Leases();
  /** Present on a worker. On the thread of the capture, stand-ins are their originals. */
  makeStandIn: ((standIn: Required<StandIn>) => AnyFunction) | undefined;
  /** The objects that go back to the thread of the capture as the parts that they are. */
  readonly wholeParts = new Set<unknown>();
  /** Set once something has used a part that was left out. It counts even if the error was caught. */
  touched: CaptureError | undefined;
  /** Whether what this thread lacks, such as a part of the main thread's `process`, fails only on use. */
  leavesOutMissing = false;
  private leasable: ReadonlySet<number> | undefined;
  private readonly data: unknown[] = [];
  private readonly unfilled: (() => void)[] = [];
  private isDecoding = false;

  /** `original` gives the parts that need no building, since they were captured on this thread. */
  constructor(
    private readonly cache: ReviveCache,
    private readonly original: (part: number) => object | undefined = () => undefined,
  ) {}

  /** Adds parts, and builds `roots` and what they need. `decode` gives data from `firstDatum` on. */
  add(
    parts: readonly Part[],
    roots: readonly number[],
    firstDatum: number,
    decode: () => readonly unknown[],
  ): unknown[] {
    const first = this.parts.length;
    this.parts.push(...parts);
    if (first === 0) this.leasable = findLeasable(parts);
    const fresh = this.reuse(first, roots);
    this.isDecoding = true;
    decode().forEach((datum, index) => (this.data[firstDatum + index] = datum));
    this.isDecoding = false;
    const values = roots.map((root) => this.get(root));
    for (const { key, members } of fresh) {
      if (!members.every((member) => this.values.has(member))) continue;
      const instances = members.map((member) => this.values.get(member));
      this.cache.reuse.instances.set(key, instances);
    }
    return values;
  }

  /** Gives a part. While data is being decoded, it may still be empty. */
  get(index: number): unknown {
    const value = this.shell(index);
    if (!this.isDecoding) while (this.unfilled.length > 0) this.unfilled.pop()!();
    return value;
  }

  /** Takes over what earlier runs built, and gives the groups that they did not. */
  private reuse(first: number, roots: readonly number[]): Group[] {
    const { parts, values, cache, isGiven } = this;
    const fresh: Group[] = [];
    for (let index = first; index < parts.length; index++) {
      const part = parts[index]!;
      if (part.kind !== 'function' || values.has(index) || isGiven(index)) continue;
      if (this.leasable?.has(index)) continue;
      if (parts.length > MOST_GROUPED && !part.extras && !roots.includes(index)) continue;
      const group = cache.reuse.groupOf(index, parts, isGiven);
      if (!group) continue;
      const kept = cache.reuse.instances.get(group.key);
      const taken = new Set(values.values());
      const fits = (member: number, at: number): boolean =>
        values.has(member) ? values.get(member) === kept![at] : !taken.has(kept![at]);
      if (!kept || !group.members.every(fits)) fresh.push(group);
      else group.members.forEach((member, at) => values.set(member, kept[at]));
    }
    return fresh;
  }

  private shell(index: number): unknown {
    if (!this.values.has(index)) {
      this.values.set(index, this.original(index) ?? this.make(index));
    }
    return this.values.get(index);
  }

  /** Gives what a slot holds, once the parts have been added. */
  valueOf(slot: Slot): unknown {
    return 'part' in slot ? this.get(slot.part) : this.read(slot);
  }

  private readonly read = (slot: Slot): unknown => {
    if ('value' in slot) return slot.value;
    return 'part' in slot ? this.shell(slot.part) : this.data[slot.datum];
  };

  private make(index: number): unknown {
    const part = this.parts[index]!;
    switch (part.kind) {
      case 'function':
        return this.makeFunction(part, this.leasable?.has(index) === true);
      case 'reference':
        return this.makeReference(part.reference);
      case 'bound':
        return this.makeBound(part.slots);
      case 'standIn':
        return this.makeStandIn!({
          kind: part.of,
          id: part.id,
          functions: part.slots.map(this.read) as AnyFunction[],
        });
      case 'members':
        return this.fill(this.makeEmpty(part), part.keys, part.slots);
      case 'proxy':
        return this.makeProxy(part);
      case 'cell':
        return this.fill({ read: this.cache.readCell() }, ['value'], part.slots);
      case 'refusal': {
        const refuse = (): never => {
          throw new CaptureError(part.message);
        };
        return Object.defineProperty({ read: refuse }, 'value', { get: refuse, set: refuse });
      }
      case 'absent':
        return this.keepWhole(this.makeAbsent(part));
      case 'object':
        return this.makeObject(part);
      case 'promise':
        return this.keepWhole(this.makePromise(part.slots[0]));
      case 'abortable': {
        const controller = new AbortController();
        const message = 'A callback aborts a controller, which other threads would not hear.';
        controller.signal.onabort = () => (this.touched ??= new CaptureError(message));
        return this.keepWhole(part.isController ? controller : controller.signal);
      }
      case 'symbol':
        return part.name === undefined ? Symbol(part.description) : symbolNamed(part.name);
      case 'constructed': {
        const [type, ...args] = part.slots.map(this.read);
        return Reflect.construct(type as AnyFunction, args);
      }
      case 'weak': {
        const table = part.isMap ? new WeakMap() : new WeakSet();
        const insert = 'set' in table ? table.set.bind(table) : table.add.bind(table);
        const entry = () => part.slots.map(this.read) as [object, unknown];
        if (part.slots.length > 0) this.unfilled.push(() => insert(...entry()));
        return table;
      }
    }
  }

  private makeReference(reference: Reference): unknown {
    try {
      return resolveOnWorker(reference, this.cache);
    } catch (error) {
      if (!this.leavesOutMissing || !(error instanceof CaptureError)) throw error;
      const { message } = error;
      return this.keepWhole(this.makeAbsent({ kind: 'absent', message, type: 'function' }));
    }
  }

  private keepWhole(object: object): object {
    this.wholeParts.add(object);
    return object;
  }

  private makeAbsent({ message, type }: Extract<Part, { kind: 'absent' }>): object {
    const refuse = (): never => {
      throw (this.touched ??= new CaptureError(message));
    };
    return new Proxy(targetOf(type), new Proxy({}, { get: () => refuse }));
  }

  private makeObject(part: Extract<Part, { kind: 'object' }>): object {
    const { prototype, isInstance, base, contents, privates, properties } = part;
    const empty = Reflect.construct(globalThis[base], []) as object;
    // A class is there at once, but any other prototype may be data that is yet to be decoded.
    const object = isInstance ? withPrivateFields(empty, this.read(prototype) as object) : empty;
    this.unfilled.push(() => {
      const parent = this.read(prototype) as { prototype: object };
      forms.get(base)!.fill?.(object as never, contents.map(this.read));
      this.define(object, properties);
      Object.setPrototypeOf(object, isInstance ? parent.prototype : parent);
      privateFieldsOf(object).forEach(({ set }, at) => set(object, this.read(privates[at]!)));
    });
    return this.keepWhole(object);
  }

  private makePromise(slot: Slot): object {
    // Resolving would ask it for its `then`.
    if ('part' in slot && this.parts[slot.part]!.kind === 'absent')
      return this.read(slot) as object;
    return new Promise((resolve) => this.unfilled.push(() => resolve(this.read(slot))));
  }

  private makeEmpty({ isGlobal, type }: Extract<Part, { kind: 'members' }>): object {
    if (!type) return isGlobal ? (Object.create(globalThis) as object) : {};
    const constructor = this.read(type) as { prototype: object };
    return (
      privateFormOf(constructor)?.create([] as never) ??
      (Object.create(constructor.prototype) as object)
    );
  }

  private makeProxy({ slots, type }: Extract<Part, { kind: 'proxy' }>): object {
    if (!this.isDecoding) return Reflect.construct(Proxy, slots.map(this.read)) as object;
    // It is inside data, and its target is data too, which does not exist yet.
    let proxy: object;
    this.unfilled.push(() => (proxy = Reflect.construct(Proxy, slots.map(this.read)) as object));
    const forward =
      (_handler: object, trap: 'get') =>
      (_target: object, ...args: [PropertyKey]) =>
        Reflect[trap](proxy, ...args);
    return new Proxy(targetOf(type), new Proxy({}, { get: forward as never }));
  }

  private fill(object: object, keys: readonly string[], slots: readonly Slot[]): object {
    this.unfilled.push(() => {
      keys.forEach((key, at) => {
        const value = this.read(slots[at]!);
        const field = key.startsWith('#')
          ? privateFieldsOf(object).find(({ name }) => name === key)
          : undefined;
        if (field) return field.set(object, value);
        const flags = { enumerable: true, writable: true, configurable: true };
        Object.defineProperty(object, key, { value, ...flags });
      });
    });
    return object;
  }

  private makeBound(slots: readonly Slot[]): AnyFunction {
    const bind = (): AnyFunction => {
      const [target, ...bound] = slots.map(this.read);
      return Reflect.apply(Function.prototype.bind, target, bound) as AnyFunction;
    };
    if (!this.isDecoding) return bind();
    // It is inside data, quite likely its own receiver, which does not exist yet.
    let bound: AnyFunction;
    this.unfilled.push(() => (bound = bind()));
    return (...args) => bound(...args);
  }

  private makeFunction(
    { id, name, code, early, slots, extras }: FunctionPart,
    isLeased: boolean,
  ): AnyFunction {
    const setters: ClassHooks = [];
    // V8 checks a helper in a variable that changes on every call, which slows arithmetic down.
    const changes = isLeased ? slots.map((slot) => !this.isLasting(slot)) : undefined;
    const fixed = slots.filter((_, at) => changes?.[at] === false).map(this.read);
    const factory = this.cache.compiler.compile(code, changes);
    const instance = isLeased
      ? this.leases.take(factory, fixed)
      : instantiate(factory, ...early.map(this.read), setters);
    const { fn, steps } = instance;
    if (nameOf(fn) !== name) Object.defineProperty(fn, 'name', { value: name });
    if (extras) this.inherit(fn, extras);
    if (extras) rememberClass(fn, id, extras.hasPrivates);
    if (extras?.hasPrivates) {
      const tables = fieldsInTables(extras.tables.map(this.read));
      const own = extras.privateFields && storeOfRebuilt(fn, extras.privateFields, setters);
      registerPrivates(fn, () => ({ ...own, fields: [...(own?.fields ?? []), ...tables] }));
    }
    this.unfilled.push(() => {
      steps.next(slots.map(this.read));
      instance.fixed = fixed;
      if (!extras) return;
      this.define(fn, extras.own);
      this.define(fn.prototype as object, extras.prototype);
      extras.privates.forEach((slot, at) => setters[at]!(this.read(slot)));
    });
    return fn;
  }

  /** Whether a slot holds a function that later runs will find again, and that leads to no data. */
  private isLasting(slot: Slot): boolean {
    if (!('part' in slot) || this.parts[slot.part]!.kind !== 'function') return false;
    if (this.parts.length > MOST_GROUPED || this.isGiven(slot.part)) return false;
    return this.cache.reuse.groupOf(slot.part, this.parts, this.isGiven) !== undefined;
  }

  private readonly isGiven = (part: number): boolean => this.original(part) !== undefined;

  private inherit(fn: AnyFunction, { parent, prototypeParent, instanceOf }: Extras): void {
    if (instanceOf)
      Object.setPrototypeOf(fn, (this.read(instanceOf) as { prototype: object }).prototype);
    if (parent) Object.setPrototypeOf(fn, this.read(parent) as object);
    if (prototypeParent) {
      const { prototype } = this.read(prototypeParent) as { prototype: object };
      Object.setPrototypeOf(fn.prototype, prototype);
    }
  }

  private define(target: object, properties: readonly Property[]): void {
    for (const { key, enumerable, writable, slots } of properties) {
      const [first, second] = slots.map(this.read);
      const body = slots.length === 1 ? { value: first, writable } : { get: first, set: second };
      const descriptor = { ...body, enumerable, configurable: true } as PropertyDescriptor;
      Object.defineProperty(target, this.read(key) as PropertyKey, descriptor);
    }
  }
}

/** A bound function has no property that a trap would have to report. */
const targetOf = (type: ProxyType): object =>
  type === 'function' ? function () {}.bind(undefined) : type === 'array' ? [] : {};
