import { expectTypeOf } from 'expect-type';
import { ChunkSize, NumThreads, par, range, type ParIter } from 'pariter';

type Shape = { kind: 'circle'; radius: number } | { kind: 'square'; side: number };
type Circle = Extract<Shape, { kind: 'circle' }>;
type Square = Extract<Shape, { kind: 'square' }>;
declare const shapes: ParIter<Shape>;
declare const isCircle: (shape: Shape) => shape is Circle;

const long = await range(100)
  .map((n) => ({ id: n, tags: [`t${n}`] }))
  .numThreads(NumThreads.max(4))
  .filter(({ id }) => id % 2 === 0)
  .flatMap(({ id, tags }) => tags.map((tag) => ({ id, tag })))
  .chunkSize(ChunkSize.min(8))
  .filterMap(({ id, tag }) => (id > 2 ? tag : undefined))
  .enumerate()
  .mapAsync(async ([index, tag]) => tag.length + index)
  .scan((a, b) => a + b)
  .zip(new Set([true]))
  .skip(1)
  .mapWhile(([total, flag]) => (flag ? BigInt(total) : null))
  .chunks(3)
  .rev()
  .flatten()
  .chain(['end'])
  .inspect(console.log)
  .offload()
  .interleave([null])
  .cycle()
  .stepBy(2)
  .take(10)
  .cloned()
  .collect();
expectTypeOf(long).toEqualTypeOf<(bigint | string | null)[]>();

const folded = range(9).foldChunks(
  3,
  () => '',
  (text, n) => text + n.toFixed(),
);
expectTypeOf(await folded.collect()).toEqualTypeOf<string[]>();
for await (const text of folded) expectTypeOf(text).toEqualTypeOf<string>();

// Type guards narrow, be they declared or inferred.
expectTypeOf(await shapes.filter(isCircle).collect()).toEqualTypeOf<Circle[]>();
expectTypeOf(await shapes.takeWhile(isCircle).collect()).toEqualTypeOf<Circle[]>();
expectTypeOf(await shapes.partition(isCircle)).toEqualTypeOf<[Circle[], Square[]]>();
expectTypeOf(await shapes.find(isCircle)).toEqualTypeOf<Circle | undefined>();
expectTypeOf(await shapes.findAny(isCircle)).toEqualTypeOf<Circle | undefined>();
expectTypeOf(await shapes.findLast(isCircle)).toEqualTypeOf<Circle | undefined>();
expectTypeOf(await shapes.filter((s) => s.kind === 'square').collect()).toEqualTypeOf<Square[]>();
expectTypeOf(await shapes.filter(() => Math.random()).collect()).toEqualTypeOf<Shape[]>();

// A library can take pipelines of a wider type, be generic, and leave its return types inferred.
export const wider: ParIter<Shape> = shapes.filter(isCircle);
export const lengths = <T extends { length: number }>(items: T[]) =>
  par(items).map((item) => item.length);
export const compact = <T>(items: ParIter<T>) => items.filterMap((item) => item).collect();
expectTypeOf(await lengths(['a']).sum()).toEqualTypeOf<number>();

// @ts-expect-error It cannot take a narrower one.
export const narrower: ParIter<Circle> = shapes;
range(3).map((n, index) => expectTypeOf(index).toEqualTypeOf<number>() && n);
// @ts-expect-error Callbacks get no array.
range(3).map((n: number, index: number, all: number[]) => n + all[index]);
// @ts-expect-error The callback takes other items.
range(3).map((text: string) => text);
// @ts-expect-error A number is not iterable.
range(3).flatMap((n) => n);
// @ts-expect-error Nor here.
range(3).flatten();
// @ts-expect-error There are two orders.
range(3).iterationOrder('reversed');
// @ts-expect-error A thread count is no chunk size.
range(3).chunkSize(NumThreads.max(2));
// @ts-expect-error The option is `concurrency`.
range(3).mapAsync(async (n) => n, { limit: 2 });
// @ts-expect-error The plan is internal.
void range(3).plan;
