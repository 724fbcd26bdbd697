import { printed } from './support.js';

const smallHeap = { flags: ['--max-old-space-size=384'] };

test.each([
  'p.range(2 ** 40).collect()',
  'p.range(2 ** 40).map((x) => x).collect(Float64Array)',
  'p.range(2 ** 40).collect(String)',
  'p.par([1, 2]).cycle().collect()',
  'p.par([1, 2]).cycle().partition((x) => x > 1)',
  'p.range(2 ** 40).filter(() => true).collect()',
  'p.range(2 ** 40).filter(() => true).numThreads(1).collect()',
  'p.range(2 ** 40).filter(() => true).offload().collect()',
  'p.range(2 ** 40).filter(() => true).groupBy(() => 0)',
  'p.par((function* () { for (;;) yield 1; })()).rev().first()',
  'p.par([1]).flatMap(function* () { for (;;) yield 1; }).collect()',
  'p.createPool({ threads: 100000 })',
  'p.createPool({ resourceLimits: { stackSizeMb: 0.1 } })',
  'p.createPool({ resourceLimits: { maxOldGenerationSizeMb: 1 } })',
  'p.createPool({ resourceLimits: { codeRangeSizeMb: 1e6 } })',
])('%s is refused', async (call) => {
  expect(await printed(`print(await attempt(() => ${call}));`, smallHeap)).toEqual(['ParamsError']);
});

test('a worker starts, or fails by itself, at each bound of resourceLimits', async () => {
  const main = `const bounds = {
      stackSizeMb: [0.5, 1024],
      codeRangeSizeMb: [1, 1024],
      maxYoungGenerationSizeMb: [1, 2 ** 14],
      maxOldGenerationSizeMb: [8, 2 ** 20],
    };
    const outcomes = new Set();
    for (const [name, sizes] of Object.entries(bounds)) for (const size of sizes) {
      const pool = p.createPool({ threads: 1, resourceLimits: { [name]: size } });
      outcomes.add(await attempt(() => pool.spawnCompute(() => 'started')));
      await pool.terminate();
    }
    outcomes.delete('WorkerCrashError');
    print(...outcomes);`;
  expect(await printed(main)).toEqual(['started']);
});

test.each([
  'map((x) => x + 1)',
  'filter((x) => x >= 0)',
  'flatMap((x) => [x])',
  'skip(0)',
  'chain([])',
])('a long chain of %s works, or names the limit', async (step) => {
  const main = `const chained = (steps, share) => attempt(() => {
        let pipeline = share(p.range(3));
        for (let i = 0; i < steps; i++) pipeline = pipeline.${step};
        return pipeline.count();
      });
      const same = (pipeline) => pipeline;
      print(await chained(100, (pipeline) => pipeline.offload()), await chained(1000, same), await chained(50000, same));`;
  const [short, ...long] = await printed(main);
  expect(short).toBe(3);
  for (const outcome of long) expect([3, 'ParamsError']).toContain(outcome);
});
