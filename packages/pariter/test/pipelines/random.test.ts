import fc from 'fast-check';
import { ChunkSize, createPool } from 'pariter';
import { Failed } from '../support/loop.js';
import { adaptors, failingSteps, sources, terminals } from '../support/steps.js';
import { eachMode } from '../support/threads.js';

// More threads than most test machines have cores, so that they are often interrupted.
const pool = createPool({ threads: 4 });
afterAll(() => pool.terminate());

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

const programs = (steps) =>
  fc.record({
    source: fc.constantFrom(...Object.keys(sources)),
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

async function check({ source, length, steps, terminal, setting }, mode) {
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

// For a longer search: FUZZ_RUNS=20000 FUZZ_SEED=2 pnpm test random
const options = { seed: +(process.env.FUZZ_SEED ?? 1), numRuns: +(process.env.FUZZ_RUNS ?? 250) };
const timeoutMs = 120_000 + 100 * options.numRuns;
const some = (most) => fc.array(part(adaptors), { maxLength: most });
const failing = fc
  .tuple(some(2), fc.array(part(failingSteps), { minLength: 1, maxLength: 2 }), some(2))
  .map((lists) => lists.flat());

describe.each(eachMode)('%s', (_name, mode) => {
  const holds = (steps) => () =>
    fc.assert(
      fc.asyncProperty(programs(steps), (program) => check(program, mode)),
      options,
    );

  test('a random pipeline gives what the loop gives', holds(some(4)), timeoutMs);
  test('a random pipeline fails where the loop fails', holds(failing), timeoutMs);
});
