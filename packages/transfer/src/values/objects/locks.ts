/** The method of `Object` that has kept an object from changing. */
export type Lock = 'freeze' | 'seal' | 'preventExtensions';

export function lockOf(object: object): Lock | undefined {
  if (Object.isExtensible(object)) return undefined;
  return Object.isFrozen(object)
    ? 'freeze'
    : Object.isSealed(object)
      ? 'seal'
      : 'preventExtensions';
}

export const applyLock = (object: object, lock: Lock): void =>
  void (Object[lock] as (object: object) => unknown)(object);
