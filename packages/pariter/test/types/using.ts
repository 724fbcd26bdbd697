import { expectTypeOf } from 'expect-type';
import { onCaller, perThread, range } from 'pariter';

const stateful = range(9).using(async (threadIndex) => ({ threadIndex, memo: new Map<1, 2>() }));
type State = { threadIndex: number; memo: Map<1, 2> };

// The state is awaited, and reaches every later callback as its last argument.
const result = await stateful
  .map((n, state) => (expectTypeOf(state).toEqualTypeOf<State>(), `${n}`))
  .numThreads(2)
  .filter((text, { threadIndex }) => text.length > threadIndex)
  .map((text) => text.length)
  .intoFallibleOption()
  .reduce((a, b, state) => (expectTypeOf(state).toEqualTypeOf<State>(), a + b));
if (result.some) expectTypeOf(result.value).toEqualTypeOf<number | undefined>();

const folded = await stateful.fold(
  (state) => [state.threadIndex],
  (list, n, state) => [...list, n + state.threadIndex],
  (a, b) => [...a, ...b],
);
expectTypeOf(folded).toEqualTypeOf<number[]>();

const narrowed = stateful.chain(['a']).filter((item): item is string => item === 'a');
expectTypeOf(await narrowed.collect()).toEqualTypeOf<string[]>();
expectTypeOf(await stateful.sum()).toEqualTypeOf<number>();
expectTypeOf(await stateful.enumerate().unzip()).toEqualTypeOf<[number[], number[]]>();

const replaced = stateful.usingClone(['a']).map((_, state) => state);
expectTypeOf(await replaced.collect()).toEqualTypeOf<string[][]>();

// @ts-expect-error There is no state before `using`.
range(9).map((n: number, state: State) => n + state.threadIndex);
// @ts-expect-error The state is of another type.
stateful.map((n: number, state: string) => n + state);
// @ts-expect-error `using` takes a factory, and `usingClone` a value.
range(9).using(new Map());

// The teardown gets the awaited state, and a step in order gets the state and then the index.
await range(9)
  .using(
    async () => 'open',
    (state) => expectTypeOf(state).toEqualTypeOf<string>(),
  )
  .reduce((sum, n, state, index) => sum + n + state.length + index, 0);

const table = perThread(
  async () => new Map<1, 2>(),
  (map) => map.clear(),
);
expectTypeOf(table.get()).toEqualTypeOf<Promise<Map<1, 2>>>();
expectTypeOf(onCaller((n: number) => `${n}`)).toEqualTypeOf<(n: number) => Promise<string>>();
