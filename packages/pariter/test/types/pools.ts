import { expectTypeOf } from 'expect-type';
import { CaptureError, createPool, range, type Task } from 'pariter';

await using pool = createPool({ threads: 2 });

expectTypeOf(pool.spawnCompute(async () => 1)).toEqualTypeOf<Task<number>>();
expectTypeOf(await pool.spawnOn(0, (index) => [index])).toEqualTypeOf<number[]>();
expectTypeOf(await pool.spawnAsync(async ({ aborted }) => aborted)).toEqualTypeOf<boolean>();
expectTypeOf(await pool.broadcast((index) => `${index}`)).toEqualTypeOf<string[]>();
expectTypeOf(await pool.scope<number>((s) => s.spawn(() => 1))).toEqualTypeOf<number[]>();
expectTypeOf(await pool.install(() => range(3).withPool(pool).sum())).toEqualTypeOf<number>();

const joined = await pool.join(Math.random, async () => String(1));
expectTypeOf(joined).toEqualTypeOf<[number, string]>();

expectTypeOf<CaptureError['code']>().toEqualTypeOf<'PARITER_CAPTURE'>();

// @ts-expect-error The option is `threads`.
createPool({ workers: 2 });
// @ts-expect-error A task takes no arguments: it captures them.
pool.spawnCompute((n: number) => n);
// @ts-expect-error The tasks of this scope give numbers.
pool.scope<number>((s) => s.spawn(() => 'a'));
// @ts-expect-error Options are not a pool.
range(3).withPool({ threads: 2 });
