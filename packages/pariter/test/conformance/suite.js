/**
 * What pariter does on every runtime. This needs no test framework and imports nothing from the
 * platform, so the same cases run in Node, Bun, Deno and browsers.
 *
 * A case is `{ name, needs?, run(pariter, on) }`. One that takes `on` passes its pipelines through
 * it, and is run once for each placement below.
 */
import { fails } from './assert.js';
import adaptors from './cases/adaptors.js';
import closures from './cases/closures.js';
import failures from './cases/failures.js';
import pools from './cases/pools.js';
import settings from './cases/settings.js';
import sources from './cases/sources.js';
import terminals from './cases/terminals.js';
import values from './cases/values.js';

const PLACEMENTS = {
  'on workers': (pipeline) => pipeline.offload().chunkSize(7),
  'by default': (pipeline) => pipeline,
  'on the caller': (pipeline) => pipeline.numThreads(1),
};

/** What a case must fail with on a runtime that lacks what it needs. */
const REFUSALS = {
  captures: /^CaptureError: /,
  sharedMemory:
    /Cross-Origin-Opener-Policy.*Cross-Origin-Embedder-Policy|^ClusterError: Shared memory/,
};

function placed({ name, needs = [], run }, placements) {
  if (run.length < 2) return [{ name, needs, run }];
  return Object.entries(placements).map(([where, on]) => ({
    name: `${name}, ${where}`,
    // A plain loop over the original functions has no use for their captures.
    needs: where === 'on the caller' ? needs.filter((need) => need !== 'captures') : needs,
    run: (pariter) => run(pariter, on),
  }));
}

const ALL = [sources, adaptors, terminals, failures, settings, values, closures, pools].flat();

/**
 * The cases for a runtime, as `{ name, run(pariter) }`. `has` says whether it has `captures`,
 * `sharedMemory` and `threads`. The cases about threads themselves are left out without them.
 */
export function casesFor(has, placements = PLACEMENTS) {
  return ALL.flatMap((each) => placed(each, placements))
    .filter(({ needs }) => has.threads || !needs.includes('threads'))
    .map(({ name, needs, run }) => {
      const lacking = needs.find((need) => !has[need]);
      if (!lacking) return { name, run };
      const refused = (pariter) => fails(() => run(pariter), REFUSALS[lacking]);
      return { name: `${name}: refused without ${lacking}`, run: refused };
    });
}

const CASE_LIMIT_MS = 30_000;

/** Runs the cases in turn, then `more`, and gives the number that passed and a line for each that did not. */
export async function runSuite(pariter, has, more = []) {
  const outcome = { passed: 0, failed: [] };
  for (const { name, run } of [...casesFor(has), ...more]) {
    let timer;
    const late = new Promise((_, reject) => {
      timer = setTimeout(() => reject(new Error('It never settled.')), CASE_LIMIT_MS);
    });
    try {
      await Promise.race([run(pariter), late]);
      outcome.passed++;
    } catch (error) {
      outcome.failed.push(`${name}: ${error}`);
    } finally {
      clearTimeout(timer);
    }
  }
  return outcome;
}
