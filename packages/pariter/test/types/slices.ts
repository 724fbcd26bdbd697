import { expectTypeOf } from 'expect-type';
import { parSlice } from 'pariter';

declare const words: string[];
declare const frozen: readonly number[];
declare const floats: Float64Array;
declare const users: { name: string; age: number }[];

expectTypeOf(await parSlice(frozen).windows(2).collect()).toEqualTypeOf<number[][]>();
expectTypeOf(await parSlice(floats).chunksMut(2).collect()).toEqualTypeOf<Float64Array[]>();
expectTypeOf(parSlice(words).chunksExact(2).remainder()).toEqualTypeOf<string[]>();
expectTypeOf(await parSlice(words).numThreads(2).sort()).toEqualTypeOf<string[]>();
expectTypeOf(await parSlice(floats).mapInPlace((x) => x * 2)).toEqualTypeOf<Float64Array>();
expectTypeOf(await parSlice(users).sortByKey((u) => [u.age, u.name])).toEqualTypeOf<typeof users>();
expectTypeOf(await parSlice(users).sortBy((a, b) => a.age - b.age)).toEqualTypeOf<typeof users>();

// @ts-expect-error A Set has no positions.
parSlice(new Set([1]));
// @ts-expect-error A readonly array cannot be sorted.
parSlice(frozen).sort();
// @ts-expect-error Records have no order of their own.
parSlice(users).sort();
// @ts-expect-error A comparator goes to sortBy.
parSlice(words).sort((a: string, b: string) => a.localeCompare(b));
// @ts-expect-error Mapping in place keeps the type.
parSlice(words).mapInPlace((word) => word.length);
// @ts-expect-error A part of a plain array is a copy.
parSlice(words).chunksMut(2);
