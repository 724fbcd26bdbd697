import type { Function as FunctionSyntax } from 'acorn';

/** The typed arrays whose elements are numbers. */
export type ArrayName =
  | 'Int8Array'
  | 'Uint8Array'
  | 'Uint8ClampedArray'
  | 'Int16Array'
  | 'Uint16Array'
  | 'Int32Array'
  | 'Uint32Array'
  | 'Float32Array'
  | 'Float64Array';

/** What the compiler uses of such an array. */
export interface NumberArray extends ArrayLike<number> {
  [index: number]: number;
  readonly buffer: ArrayBufferLike;
  readonly byteOffset: number;
  readonly byteLength: number;
  set(values: ArrayLike<number>, offset?: number): void;
  subarray(start?: number, end?: number): NumberArray;
  fill(value: number, start?: number, end?: number): unknown;
}

/** A pipeline of the kind that can be compiled, if its callbacks can. */
export interface NumericPipeline {
  /** The kind of its source array, or the numbers `start + position * step`. */
  readonly source: ArrayName | { readonly start: number; readonly step: number };
  readonly positions: number;
  readonly stages: readonly Stage[];
  /** An array's name stands for storing the items in such an array. */
  readonly terminal: 'sum' | 'count' | 'min' | 'max' | ArrayName;
}

export interface Stage {
  readonly kind: 'map' | 'filter';
  readonly fn: object;
  readonly takesIndex: boolean;
}

/** Shows callbacks as they were when their run began. Each method gives undefined if it cannot. */
export interface ClosureReader {
  syntaxOf(fn: object): FunctionSyntax | undefined;
  /** A variable around `fn`. Undefined means that the name is a global. */
  variableOf(fn: object, name: string): { readonly value: unknown } | undefined;
  /** A member that can be read without running code. */
  memberOf(object: object, key: string): { readonly value: unknown } | undefined;
}

/** A compiled pipeline with one run's data. It is plain data, so that every thread can have it. */
export interface Program {
  /** Programs with the same id have the same bytes. */
  readonly id: number;
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** How many items it works on at once. */
  readonly lanes: number;
  readonly input: ArrayName | undefined;
  readonly output: ArrayName;
  /** The numbers that the code reads. They are never part of it. */
  readonly parameters: readonly number[];
  /** The captured arrays, each with the parameter that is to hold its address. */
  readonly tables: readonly { readonly values: NumberArray; readonly address: number }[];
}
