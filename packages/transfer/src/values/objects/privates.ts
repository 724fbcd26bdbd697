import { TransferError } from '../../errors.js';
import { classesOf, isObject, nameOf, ownValue } from '../../reflect.js';
import type { Form } from './forms.js';

/** The name of the {@link Form} that is made for each class with private fields. */
export const WITH_PRIVATES = 'with privates';

/** How one thread reaches what one class keeps out of its instances' properties. */
export interface PrivateStore {
  /** In an order that all threads agree on. */
  readonly fields: readonly PrivateField[];
  /** Its private methods, by names such as `#check`. */
  readonly methods?: ReadonlyMap<string, (instance: object) => unknown>;
  /**
   * Gives an instance of `type` that has this class's fields, where only its constructor can add
   * them. `base` has those of its superclasses; `values` hint at what the constructor accepts.
   */
  readonly create?: (type: object, base: object | undefined, values: readonly unknown[]) => object;
  /** Whether `create` runs the superclasses' constructors too. */
  readonly createsWhole?: boolean;
}

export interface PrivateField {
  readonly name: string;
  get(instance: object): unknown;
  set(instance: object, value: unknown): void;
}

/** Opening a store may pause the thread, so it waits until an instance has to cross. */
const stores = new WeakMap<
  object,
  { open(): PrivateStore | undefined; store?: PrivateStore | null }
>();
const forms = new WeakMap<object, Form | undefined>();

/** `open` gives undefined if the fields cannot be reached on this thread. */
export function registerPrivates(type: object, open: () => PrivateStore | undefined): void {
  if (!stores.has(type)) stores.set(type, { open });
}

export function storeOf(type: object): PrivateStore | undefined {
  const entry = stores.get(type);
  if (entry && entry.store === undefined) entry.store = entry.open() ?? null;
  return entry?.store ?? undefined;
}

/** The stores of a class and its superclasses, base first. */
function storesOf(type: object): PrivateStore[] {
  return classesOf(ownValue(type, 'prototype') as object)
    .flatMap((each) => storeOf(each) ?? [])
    .reverse();
}

/** The private fields of an instance whose classes are known. */
export function privateFieldsOf(instance: object): PrivateField[] {
  const [type] = classesOf(Object.getPrototypeOf(instance) as object | null);
  return type && privateFormOf(type) ? storesOf(type).flatMap(({ fields }) => fields) : [];
}

/** The value of a private field or method, as the nearest class that has one of this name sees it. */
export function readPrivate(
  instance: object,
  name: string,
): { value: unknown; owner: object } | undefined {
  for (const owner of classesOf(Object.getPrototypeOf(instance) as object | null)) {
    const store = storeOf(owner);
    const get =
      store?.fields.find((field) => field.name === name)?.get ?? store?.methods?.get(name);
    if (get) return { value: get(instance), owner };
  }
  return undefined;
}

/** How instances of `type` are taken apart and put together. Undefined if they have no private fields. */
export function privateFormOf(type: object): Form | undefined {
  if (forms.has(type)) return forms.get(type);
  const all = storesOf(type);
  if (all.length === 0) return undefined;
  const fields = all.flatMap((store) => store.fields);
  const creators = all.filter(({ create }) => create);
  const form: Form = {
    seed: (instance: object) =>
      fields
        .map(({ get }) => get(instance))
        .map((value) => (isObject(value) || typeof value === 'symbol' ? null : value)),
    create(values: unknown[]) {
      let instance: object | undefined;
      for (const store of creators.at(-1)?.createsWhole ? creators.slice(-1) : creators) {
        instance = store.create!(type, instance, values);
      }
      instance ??= Object.create(ownValue(type, 'prototype') as object) as object;
      // Arrow functions stay, since the constructor has bound them to this very instance.
      for (const key of Object.keys(instance)) {
        if (typeof ownValue(instance, key) === 'function' || Reflect.deleteProperty(instance, key))
          continue;
        throw new TransferError(
          `An instance of ${nameOf(type)} has private fields, and its constructor makes its other fields read-only. Return plain data.`,
        );
      }
      return instance;
    },
    contents: (instance: object) => fields.map(({ get }) => get(instance)),
    fill: (instance: object, values) => fields.forEach(({ set }, at) => set(instance, values[at])),
  };
  forms.set(type, form);
  return form;
}

/** Gives an empty object the private fields of a rebuilt class. If that has no superclass, it is a new one. */
export function withPrivateFields(empty: object, type: object): object {
  return storesOf(type).reduce(
    (object, store) => store.create?.(type, object, []) ?? object,
    empty,
  );
}

/** The key of the accessor that a rebuilt class has for its private member `name`. */
export const privateKey = (name: string): string => `pariter${name}`;

/** The fields that a compiler, or the class's author, keeps in weak collections. */
export function fieldsInTables(tables: readonly unknown[]): PrivateField[] {
  return (tables as (WeakMap<object, unknown> | WeakSet<object>)[]).map((table) => ({
    name: '',
    get: (instance) => ('get' in table ? table.get(instance) : table.has(instance)),
    set: (instance, value) =>
      void ('set' in table ? table.set(instance, value) : value && table.add(instance)),
  }));
}
