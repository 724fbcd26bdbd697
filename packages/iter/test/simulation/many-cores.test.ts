// Time is simulated, so these figures are the same on every machine. To print them all:
// SIMULATION_TABLE=1 npm run test:unit -- many-cores
import { COST, Machine } from './machine.js';
import { copyBound, even, uneven } from './workloads.js';

const WORK_MS = 1000;
const rows = [];
afterAll(() => process.env.SIMULATION_TABLE && process.stdout.write(`${rows.join('\n')}\n`));

async function simulate(name, make, cores: number, isWarm: boolean) {
  const machine = new Machine(cores, isWarm);
  const { pipeline, terminal, expected, bestSpeedUp } = make(machine.clock, WORK_MS);
  const { result, report, ms } = await machine.run(pipeline, terminal);
  expect(result).toBe(expected);
  // At best every thread starts at once and for nothing, and the caller works while they boot.
  const threads = bestSpeedUp ?? cores;
  const idealMs = (WORK_MS + (isWarm ? 0 : (threads - 1) * COST.boot)) / threads;
  const [share, started] = [idealMs / ms, machine.workers.length];
  const pool = isWarm ? 'warm' : `cold, ${started} started`;
  rows.push(`${name}, ${cores} cores, ${pool}: ${Math.round(100 * share)}%`);
  return { share, started, ms, workers: report.threads.filter(({ isCaller }) => !isCaller) };
}

describe.each([
  // Cores, and the least share of the ideal speed: on even work, and on uneven work in a warm pool.
  [8, 0.9, 0.85],
  [16, 0.85, 0.8],
  [64, 0.5, 0.2],
])('a second of work on %i cores', (cores, leastEven, leastUneven) => {
  test.each(Object.entries(even))('is shared well if it is even: %s', async (name, make) => {
    expect((await simulate(name, make, cores, true)).share).toBeGreaterThan(leastEven);
    expect((await simulate(name, make, cores, false)).share).toBeGreaterThan(leastEven);
  });

  test.each(Object.entries(uneven))('is shared well if it is uneven: %s', async (name, make) => {
    expect((await simulate(name, make, cores, true)).share).toBeGreaterThan(leastUneven);
  });

  test.each(Object.entries(copyBound))('starts no idle worker for %s', async (name, make) => {
    const { share, started, ms, workers } = await simulate(name, make, cores, false);
    const busy = workers.filter(({ busyMs }) => busyMs > (ms - COST.boot) / 2);
    expect(started).toBe(busy.length);
    expect(share).toBeGreaterThan(0.8);
  });
});
