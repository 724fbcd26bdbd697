import { expectTypeOf } from 'expect-type';
import { range, type Ordering, type ParIter } from 'pariter';

declare const numbers: ParIter<number>;
declare const bigints: ParIter<bigint>;
declare const words: ParIter<string>;
declare const users: ParIter<{ id: number; name: string }>;
const pairs = words.enumerate();

expectTypeOf(await words.collect(Set)).toEqualTypeOf<Set<string>>();
expectTypeOf(await words.collect(String)).toEqualTypeOf<string>();
expectTypeOf(await pairs.collect(Map)).toEqualTypeOf<Map<number, string>>();
expectTypeOf(await numbers.collect(Float64Array)).toExtend<Float64Array>();
expectTypeOf(await bigints.collect(BigInt64Array)).toExtend<BigInt64Array>();
expectTypeOf(await numbers.collectInto([0, 'a'])).toEqualTypeOf<(number | string)[]>();
expectTypeOf(await words.collectInto(new Set<string>())).toEqualTypeOf<Set<string>>();
expectTypeOf(await pairs.collectInto(new Map([[0, 'a']]))).toEqualTypeOf<Map<number, string>>();
expectTypeOf(await pairs.unzip()).toEqualTypeOf<[number[], string[]]>();
expectTypeOf(await words.groupBy((w) => w.length)).toEqualTypeOf<Map<number, string[]>>();
expectTypeOf(await numbers.countBy((n) => n > 0)).toEqualTypeOf<Map<boolean, number>>();

// A pair that a callback builds is the usual way to a Map.
const byName = await words.map((w) => [w, w.length] as const).collect(Map);
expectTypeOf(byName).toEqualTypeOf<Map<string, number>>();

expectTypeOf(await numbers.sum()).toEqualTypeOf<number>();
expectTypeOf(await numbers.map((n) => (n > 0 ? 1 : 0)).sum()).toEqualTypeOf<number>();
// With no items, nothing says that they would have been bigints.
expectTypeOf(await bigints.sum()).toEqualTypeOf<bigint | 0>();
expectTypeOf(await bigints.product()).toEqualTypeOf<bigint | 1>();
expectTypeOf(await words.reduce((a, b) => a + b)).toEqualTypeOf<string | undefined>();
expectTypeOf(await words.max()).toEqualTypeOf<string | undefined>();
expectTypeOf((await users.minByKey((u) => [u.name, u.id]))?.id).toEqualTypeOf<number | undefined>();
expectTypeOf(await words.findMap((w) => w.match(/\d/)?.[0])).toEqualTypeOf<string | undefined>();
expectTypeOf(await words.position((w) => w === '')).toEqualTypeOf<number | undefined>();
expectTypeOf(await numbers.partialCmp([1])).toEqualTypeOf<Ordering | undefined>();

const letters = await words.fold(
  () => new Set<string>(),
  (seen, word) => seen.add(word.charAt(0)),
  (a, b) => new Set([...a, ...b]),
);
expectTypeOf(letters).toEqualTypeOf<Set<string>>();

// @ts-expect-error Strings do not add.
words.sum();
// @ts-expect-error Nor multiply.
words.product();
// @ts-expect-error Numbers and bigints do not mix.
numbers.chain(bigints).sum();
// @ts-expect-error A missing number is no number.
numbers.map((n) => (n > 0 ? n : undefined)).sum();
// @ts-expect-error Nor is a promise of one.
numbers.map(async (n) => n).sum();
// @ts-expect-error Records have no order of their own.
users.max();
// @ts-expect-error Nor as keys.
numbers.minByKey((n) => ({ n }));
// @ts-expect-error A comparator gives a number.
numbers.maxBy((a, b) => a > b);
// @ts-expect-error Strings do not fit a typed array.
words.collect(Float64Array);
// @ts-expect-error Numbers do not fit an array of bigints.
numbers.collect(BigInt64Array);
// @ts-expect-error A Map needs pairs.
numbers.collect(Map);
// @ts-expect-error So does unzip.
numbers.unzip();
// @ts-expect-error The target holds other items.
words.collectInto([1]);
// @ts-expect-error The operator must keep the type.
words.reduce((a, b) => a.length + b.length);
// @ts-expect-error The other sequence holds other items.
numbers.eq(['a']);

const add = (a: number, b: number) => a + b;
// @ts-expect-error The initial value comes from a factory.
numbers.fold(0, add, add);

expectTypeOf(await range(3).reduce((sum, n) => sum + n, 0)).toEqualTypeOf<number>();
expectTypeOf(await range(3).reduce((list, n) => [...list, `${n}`], [] as string[])).toEqualTypeOf<
  string[]
>();
expectTypeOf(
  await range(3)
    .flatMap((n) => range(n).map(String))
    .toArray(),
).toEqualTypeOf<string[]>();
expectTypeOf(
  await range(3)
    .map((n) => range(n))
    .flatten()
    .toArray(),
).toEqualTypeOf<number[]>();
expectTypeOf(await range(3).findIndex((n) => n > 1)).toEqualTypeOf<number>();
// @ts-expect-error The value must be one that the items could be.
void range(3).includes('1');
