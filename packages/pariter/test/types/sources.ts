import type { Readable } from 'node:stream';
import { expectTypeOf } from 'expect-type';
import {
  dynQueue,
  par,
  parFile,
  parRecursive,
  parString,
  range,
  repeat,
  sharedArray,
  type ParIter,
  type QueueHandle,
} from 'pariter';

declare const generated: Generator<Date>;
declare const awaited: AsyncGenerator<string>;
declare const webStream: ReadableStream<Uint8Array>;
declare const nodeStream: Readable;

expectTypeOf(par([1, 2])).toEqualTypeOf<ParIter<number>>();
expectTypeOf(await par(['a', 'b'] as const).collect()).toEqualTypeOf<('a' | 'b')[]>();
expectTypeOf(await par(new Float64Array(1)).collect()).toEqualTypeOf<number[]>();
expectTypeOf(await par(new BigInt64Array(1)).collect()).toEqualTypeOf<bigint[]>();
expectTypeOf(await par(new Map([['a', 1]])).collect()).toEqualTypeOf<[string, number][]>();
expectTypeOf(await par(new Set(['a'])).collect()).toEqualTypeOf<string[]>();
expectTypeOf(await par(generated).collect()).toEqualTypeOf<Date[]>();
expectTypeOf(await par(awaited).collect()).toEqualTypeOf<string[]>();
expectTypeOf(await par(webStream).collect()).toEqualTypeOf<Uint8Array[]>();
expectTypeOf(await par(nodeStream).count()).toEqualTypeOf<number>();
expectTypeOf(await par(range(3)).collect()).toEqualTypeOf<number[]>();
expectTypeOf(await repeat({ n: 1 }, 2).collect()).toEqualTypeOf<{ n: number }[]>();
expectTypeOf(await parString('a').charIndices().collect()).toEqualTypeOf<[number, string][]>();
expectTypeOf(await parString('a').split(/\d/).collect()).toEqualTypeOf<string[]>();
expectTypeOf(await parFile(new URL('file:///a')).lines().collect()).toEqualTypeOf<string[]>();
expectTypeOf(await dynQueue([1]).collect()).toEqualTypeOf<[QueueHandle<number>, number][]>();
expectTypeOf(sharedArray(Int32Array, [1, 2])).toExtend<Int32Array>();
expectTypeOf(sharedArray(BigInt64Array, 2)[0]).toEqualTypeOf<bigint>();

const tree = parRecursive([1], (n) => (n < 4 ? [2 * n, 2 * n + 1] : null));
expectTypeOf(await tree.numThreads(2).linearize().collect()).toEqualTypeOf<number[]>();

parString('a').split((char) => expectTypeOf(char).toEqualTypeOf<string>());

// @ts-expect-error A bare string goes to parString.
par('text');
// @ts-expect-error A plain object is no sequence.
par({ a: 1 });
// @ts-expect-error A promise has to be awaited first.
par(Promise.resolve([1]));
// @ts-expect-error Children are nodes too.
parRecursive([1], () => ['a']);
// @ts-expect-error A queue holds one type.
dynQueue([1]).forEach(([queue]) => queue.enqueue('a'));
// @ts-expect-error A plain array cannot be shared.
sharedArray(Array, 2);
// @ts-expect-error This array holds bigints.
sharedArray(BigInt64Array, [1]);
