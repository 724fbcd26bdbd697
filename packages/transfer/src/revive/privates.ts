import { ownValue, prototypeOf } from '../reflect.js';
import { type PrivateStore, privateKey } from '../values/objects/privates.js';

/** What a rebuilt class shares with its builder. While `isBlank`, it constructs without its own code. */
export type ClassHooks = ((value: unknown) => void)[] & { isBlank?: boolean };

/** The store of a class that was rebuilt from its text, with the accessors that the analysis added. */
export function storeOfRebuilt(
  type: object,
  names: readonly string[],
  hooks: ClassHooks,
): PrivateStore {
  const prototype = ownValue(type, 'prototype') as object;
  const parent = prototypeOf(type)!;
  let given: object | undefined;
  // A superclass that returns an object has the subclass's fields put on that.
  function Given(): object | undefined {
    return given;
  }
  return {
    fields: names.map((name) => {
      const { get, set } = Object.getOwnPropertyDescriptor(
        prototype,
        Symbol.for(privateKey(name)),
      )!;
      return {
        name,
        get: (instance) => get!.call(instance) as unknown,
        set: (instance, value) => set!.call(instance, value),
      };
    }),
    create(final, base) {
      const isDerived = 'prototype' in parent;
      given = base;
      hooks.isBlank = true;
      if (isDerived) Object.setPrototypeOf(type, Given);
      try {
        return Reflect.construct(type as () => void, [], final as () => void) as object;
      } finally {
        if (isDerived) Object.setPrototypeOf(type, parent);
        [hooks.isBlank, given] = [false, undefined];
      }
    },
  };
}
