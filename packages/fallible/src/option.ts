/** A value, or none. Unlike `T | undefined`, it can hold `undefined`. */
export type Option<T> = { some: true; value: T } | { some: false };

/**
 * An {@link Option} that holds a value.
 *
 * @example
 * some(1); // { some: true, value: 1 }
 */
export function some<T>(value: T): { some: true; value: T } {
  return { some: true, value };
}

/**
 * The {@link Option} that holds nothing.
 *
 * @example
 * await par([1, null]).intoFallibleOption().sum(); // none
 */
export const none: { readonly some: false } = Object.freeze({ some: false });

/** Throws a TypeError if an item is an {@link Option}: as an object, `none` would pass for a value. */
export function refuseOption(item: { readonly some: boolean }): void {
  if (Object.keys(item).sort().join() !== (item.some ? 'some,value' : 'some')) return;
  throw new TypeError(
    'A step of intoFallibleOption gave an Option, which only terminals give. ' +
      'Return the bare value for some(value), and null or undefined for none.',
  );
}
