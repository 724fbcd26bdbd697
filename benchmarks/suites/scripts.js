import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { ROUNDS } from '../scripts/arithmetic/work.js';
import { roundsFor } from '../support/rounds.js';

/** A side whose every sample is a whole process. */
function script(name, args, env = {}) {
  const path = fileURLToPath(new URL(`../scripts/${name}.js`, import.meta.url));
  const options = { encoding: 'utf8', env: { ...process.env, ...env } };
  return () => execFileSync(process.execPath, [path, ...args.map(String)], options);
}

function timeOf(run) {
  const start = performance.now();
  run();
  return performance.now() - start;
}

/** piscina with the number of batches that ends soonest. */
function piscinaSide(args) {
  const trials = [1, 4, 16].map((batchesPerCore) => {
    const run = script('piscina', [...args, batchesPerCore]);
    return { run, variant: `${batchesPerCore} batches a core`, ms: timeOf(run) };
  });
  return trials.reduce((best, trial) => (trial.ms < best.ms ? trial : best));
}

function row(name, title, job, countItems, targets, rounds) {
  async function run({ compare, figure }) {
    const args = [job, countItems()];
    // Fills the code cache, as a user's first run does.
    script('pariter', args)();
    const ms = await compare(
      {
        loop: script('loop', args),
        pariter: script('pariter', args),
        'no code cache': script('pariter', args, { PARITER_CACHE_DIR: '' }),
        piscina: { open: () => piscinaSide(args) },
      },
      { warm: false, rounds },
    );
    figure('against the loop', ms.loop / ms.pariter, { atLeast: targets.loop });
    figure('against piscina', ms.piscina / ms.pariter, { atLeast: targets.piscina });
  }
  return { name, title, run };
}

const arithmetic = (ms, targets) =>
  row(
    `arithmetic-${ms}`,
    `${ms} ms of arithmetic`,
    'arithmetic',
    () => Math.round(roundsFor(ms) / ROUNDS),
    targets,
    11,
  );

export default {
  title: 'Whole processes, from start to exit',
  rows: [
    arithmetic(35, { loop: 0.8, piscina: 1.3 }),
    arithmetic(180, { loop: 1, piscina: 1.15 }),
    arithmetic(850, { loop: 1.42, piscina: 1 }),
    row(
      'markdown',
      '1,500 pages through markdown-it',
      'markdown',
      () => 1500,
      { loop: 1.3, piscina: 1 },
      5,
    ),
    row('yaml', '4,000 documents through yaml', 'yaml', () => 4000, { loop: 1.3, piscina: 1 }, 5),
    row(
      'typescript',
      '300 files through ts.transpileModule',
      'typescript',
      () => 300,
      { loop: 1, piscina: 1 },
      3,
    ),
  ],
};
