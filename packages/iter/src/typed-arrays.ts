/** Any typed array. */
export type TypedArray =
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array
  | BigInt64Array
  | BigUint64Array;

/** The class of a typed array, such as `Float64Array`. */
export interface TypedArrayClass<A extends TypedArray = TypedArray> {
  new (length: number): A;
  readonly BYTES_PER_ELEMENT: number;
}

/** The name of a typed array's built-in class, in any realm. Undefined for other values. */
export function typedArrayName(value: unknown): string | undefined {
  return isTypedArray(value) ? value[Symbol.toStringTag] : undefined;
}

export function isTypedArray(value: unknown): value is TypedArray {
  return ArrayBuffer.isView(value) && 'BYTES_PER_ELEMENT' in value;
}

/** Whether `value` is one of the built-in typed array classes, of any realm. */
export function isTypedArrayClass(value: unknown): value is TypedArrayClass {
  if (typeof value !== 'function' || !Object.hasOwn(value, 'BYTES_PER_ELEMENT')) return false;
  return typedArrayName(new (value as TypedArrayClass)(0)) === value.name;
}
