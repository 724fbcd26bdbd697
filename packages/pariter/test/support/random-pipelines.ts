import fc from 'fast-check';
import { ChunkSize } from 'pariter';
import { Failed } from './loop.js';
import { adaptors, failingSteps, sources, terminals } from './steps.js';

const part = (parts) => fc.tuple(fc.constantFrom(...Object.keys(parts)), fc.nat(9));

const settings = {
  auto: (p) => p,
  exact: (p, k) => p.chunkSize(k + 1),
  min: (p, k) => p.chunkSize(ChunkSize.min(k + 1)),
  minLen: (p, k) => p.withMinLen(k + 1),
  maxLen: (p, k) => p.withMaxLen(k + 1),
  threads: (p, k) => p.numThreads((k % 4) + 2).chunkSize(3),
  uniform: (p, k) => p.byUniformBlocks(5 * k + 1),
  exponential: (p) => p.byExponentialBlocks(),
};

const programs = (steps, sourceNames) =>
  fc.record({
    source: fc.constantFrom(...sourceNames),
    length: fc.oneof(fc.nat(12), fc.nat(300)),
    steps,
    terminal: part(terminals),
    setting: part(settings),
  });

/** Maps and Sets as lists, since their order counts. */
const ordered = (value) => (value?.size === undefined ? value : [...value]);

/** How a program ended, in one form for the pipeline and the loop. */
async function ending(run) {
  try {
    return { value: ordered(await run()) };
  } catch (thrown) {
    if (thrown instanceof Failed) return { failed: thrown.error };
    return typeof thrown === 'string' ? { failed: thrown } : { threw: String(thrown) };
  }
}

async function check({ source, length, steps, terminal, setting }, pool, mode) {
  let [pipeline, items] = sources[source](length);
  pipeline = mode(settings[setting[0]](pipeline.withPool(pool), setting[1]));
  for (const [name, k] of steps) {
    const [onPipeline, onItems] = (adaptors[name] ?? failingSteps[name])(k);
    [pipeline, items] = [onPipeline(pipeline), onItems(items)];
  }
  const [onPipeline, onItems] = terminals[terminal[0]](terminal[1]);
  const givesResult = steps.some(([name]) => name === 'tryMap') && terminal[0] !== 'forAwait';
  const actual = await ending(async () => {
    const outcome = await onPipeline(pipeline);
    if (givesResult && !outcome.ok) throw new Failed(outcome.error);
    return givesResult ? outcome.value : outcome;
  });
  expect(actual).toEqual(await ending(() => onItems(items)));
}

const some = (most) => fc.array(part(adaptors), { maxLength: most });
const failing = fc
  .tuple(some(2), fc.array(part(failingSteps), { minLength: 1, maxLength: 2 }), some(2))
  .map((lists) => lists.flat());

/** Tests random pipelines against the loop, on the pool that `poolOf` gives. */
export function testRandomPipelines(poolOf, mode, runs, sourceNames = Object.keys(sources)) {
  // For a longer search: FUZZ_RUNS=20000 FUZZ_SEED=2 pnpm test random
  const options = {
    seed: +(process.env.FUZZ_SEED ?? 1),
    numRuns: +(process.env.FUZZ_RUNS ?? runs),
  };
  const timeoutMs = 120_000 + 100 * options.numRuns;
  const holds = (steps) => () =>
    fc.assert(
      fc.asyncProperty(programs(steps, sourceNames), (program) => check(program, poolOf(), mode)),
      options,
    );

  test('a random pipeline gives what the loop gives', holds(some(4)), timeoutMs);
  test('a random pipeline fails where the loop fails', holds(failing), timeoutMs);
}
