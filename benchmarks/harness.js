/**
 * A suite is a file in suites/ whose default export is `{ title, rows }`. Each row runs in a
 * process of its own, and gets the tools that `runRow` describes:
 *
 *   export default {
 *     title: 'Sums',
 *     rows: [{
 *       name: 'small-sum',
 *       title: 'Adding 1,000 numbers',
 *       async run({ compare, figure }) {
 *         const ms = await compare({ loop: () => add(xs), pariter: () => par(xs).sum() });
 *         figure('speed against the loop', ms.loop / ms.pariter, { atLeast: 0.25 });
 *       },
 *     }],
 *   };
 *
 * A side is a function that does the work once and gives its result, or an object with:
 *
 *   run(input)    that function, or
 *   variants      several of them by label, of which a short search keeps the fastest, or
 *   time(calls)   for work that times itself elsewhere: gives `{ ms, result }` for all the calls
 *   prepare()     optional: makes a fresh `input` before each call, off the clock
 *   check(result, expected)   optional: replaces the comparison's check for this side
 *
 * A row with `early: true` has no warm-up: its samples are each side's third to ninth runs. One
 * process searches for the best variants, and several fresh ones are then timed with those.
 *
 * A side that is costly to set up is `{ open() }`, which gives one of the above, or a string that
 * says why the side is skipped. It is not opened if the command line leaves it out.
 */
import { deepStrictEqual, ok } from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';

/** Quick calls are repeated until one sample takes this long, far above the clock's noise. */
const SAMPLE_MS = 20;
const WARM_UP_MS = 500;
const WARM_UP_TURNS = 8;
/** A side's early runs are its third to its ninth. */
const SKIPPED_RUNS = 2;
const EARLY_RUNS = 7;
/** Rounds go on until each side has had this long on average, within the bounds below. */
const SIDE_MS = 900;
const MIN_ROUNDS = 7;
const MAX_ROUNDS = 31;

/** The value below which the share `q` of `values` lies. */
export function quantile(values, q) {
  const sorted = values.toSorted((a, b) => a - b);
  const at = (sorted.length - 1) * q;
  const below = sorted[Math.floor(at)];
  return below + (sorted[Math.ceil(at)] - below) * (at % 1);
}

export const median = (values) => quantile(values, 0.5);

/** A check for float sums, whose rounding depends on how they were grouped. */
export function closeTo(actual, expected) {
  ok(Math.abs(actual - expected) <= 1e-9 * Math.abs(expected), `${actual} is not ${expected}`);
}

function isSameFlat(a, b) {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return Object.is(a, b);
  const keys = Object.keys(a);
  const isPlain = a.constructor === Object && b.constructor === Object;
  return (
    isPlain && keys.length === Object.keys(b).length && keys.every((k) => Object.is(a[k], b[k]))
  );
}

/** Deep equality, with a short cut for long flat arrays: checking must not outlast timing. */
export function same(actual, expected) {
  const areAlike =
    Array.isArray(actual) && Array.isArray(expected) && actual.length === expected.length;
  if (areAlike && expected.every((item, i) => isSameFlat(actual[i], item))) return;
  deepStrictEqual(actual, expected);
}

async function time(side, calls) {
  if (side.time) return side.time(calls);
  const input = await side.prepare?.();
  let result;
  const start = performance.now();
  for (let call = 0; call < calls; call++) {
    result = side.run(input);
    // A plain loop must not pay for a promise.
    if (typeof result?.then === 'function') result = await result;
  }
  return { ms: performance.now() - start, result };
}

/** Milliseconds per call, from one checked sample. */
async function sample(side) {
  // Lets the previous side's threads go idle.
  await sleep(2);
  const { ms, result } = await time(side, side.calls);
  side.verify(result);
  return ms / side.calls;
}

/** Runs a side until it is warm, settles its calls per sample, and gives its best time so far. */
async function warmUp(side, forMs) {
  const end = performance.now() + forMs;
  let best = Infinity;
  do {
    best = Math.min(best, await sample(side));
    // A prepared input serves one call only.
    if (!side.prepare) side.calls = Math.min(side.calls * 30, Math.ceil(SAMPLE_MS / best));
  } while (performance.now() < end);
  return best;
}

/** The fastest variant of a side: all run once, and those near the best run on in turns. */
async function search(side) {
  let field = Object.entries(side.variants).map(([variant, run]) => ({ ...side, variant, run }));
  await warmUp(field[0], WARM_UP_MS);
  for (const within of [2, 1.25, 1.1, 1]) {
    if (field.length === 1) break;
    for (const entry of field) entry.ms = Math.min(entry.ms ?? Infinity, await warmUp(entry, 10));
    const best = Math.min(...field.map(({ ms }) => ms));
    field = field.filter(({ ms }) => ms <= best * within);
  }
  return field[0];
}

/** Rotates the sides, and reverses them every other round so that none always follows another. */
function order(sides, round) {
  const shift = (round >> 1) % sides.length;
  const rotated = [...sides.slice(shift), ...sides.slice(0, shift)];
  return round % 2 ? rotated.reverse() : rotated;
}

async function interleave(sides, rounds) {
  const end = performance.now() + SIDE_MS * sides.length;
  const goOn = (round) =>
    rounds ? round < rounds : round < MIN_ROUNDS || (round < MAX_ROUNDS && performance.now() < end);
  for (let round = 0; goOn(round); round++) {
    for (const side of order(sides, round)) side.samples.push(await sample(side));
  }
}

function summarize({ name, variant, samples }) {
  const ms = median(samples);
  const spread = (quantile(samples, 0.75) - quantile(samples, 0.25)) / ms;
  return { name, variant, ms, spread, samples };
}

function judge({ label, value, unit = '×', atLeast, atMost }) {
  const met = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  return { label, value, unit, atLeast, atMost, met };
}

/** What several processes measured of one row: all their samples, and each figure's median. */
export function combine(runs) {
  const [{ comparisons, figures, skipped }] = runs;
  const samplesOf = (at, side) => runs.flatMap((run) => run.comparisons[at].sides[side].samples);
  return {
    comparisons: comparisons.map(({ label, sides }, at) => ({
      label,
      sides: sides.map((side, index) => summarize({ ...side, samples: samplesOf(at, index) })),
    })),
    figures: figures.map((figure, at) =>
      judge({ ...figure, value: median(runs.map((run) => run.figures[at].value)) }),
    ),
    skipped,
  };
}

/**
 * Runs one row and gives what it measured. `options.sides` keeps only the sides so named, and
 * `options.rounds` fixes the number of rounds. For an early row, `options.variants` has the search's
 * choice for each side; without it, the row only searches.
 */
export async function runRow(row, options = {}) {
  const measured = { comparisons: [], figures: [], skipped: [] };
  const cleanups = [];
  const skip = (reason) => void measured.skipped.push(reason);

  /**
   * Times the sides in turns and gives each one's median in milliseconds, by name. The first side
   * is the baseline: `check` compares every sample's result with its first one.
   */
  async function compare(
    sides,
    { label, check = same, rounds, warm = !row.early, calls = 1 } = {},
  ) {
    const ready = [];
    let first;
    for (const [name, given] of Object.entries(sides)) {
      if (ready.length > 0 && options.sides && !options.sides.includes(name)) continue;
      const opened = given.open ? await given.open() : given;
      if (typeof opened === 'string') {
        skip(`${name}: ${opened}`);
        continue;
      }
      let side = { ...(typeof opened === 'function' ? { run: opened } : opened), name, calls };
      side.verify = (result) => {
        first ??= { result };
        try {
          (side.check ?? check)(result, first.result);
        } catch (error) {
          throw new Error(`${name} gave a wrong result: ${error.message.slice(0, 500)}`, {
            cause: error,
          });
        }
      };
      const variant = options.variants?.[name];
      if (side.variants && variant) side = { ...side, variant, run: side.variants[variant] };
      else if (side.variants) side = await search(side);
      // The baseline's first result is the one to check all others by.
      else if (warm && !first) await sample(side);
      ready.push({ ...side, samples: [] });
    }
    // In turns, since a side that sits idle while the others warm up loses its workers.
    for (let turn = 0; warm && turn < WARM_UP_TURNS; turn++) {
      for (const side of ready) await warmUp(side, WARM_UP_MS / WARM_UP_TURNS);
    }
    if (row.early && options.variants) {
      await interleave(ready, SKIPPED_RUNS + EARLY_RUNS);
      for (const { samples } of ready) samples.splice(0, SKIPPED_RUNS);
    } else {
      await interleave(ready, row.early ? 1 : (options.rounds ?? rounds));
    }
    const summaries = ready.map(summarize);
    measured.comparisons.push({ label, sides: summaries });
    return Object.fromEntries(summaries.map(({ name, ms }) => [name, ms]));
  }

  /** Records a number, with its target if it has one. A ratio of a side left out is dropped. */
  function figure(label, value, target) {
    if (Number.isNaN(value) && (options.sides || measured.skipped.length > 0)) return;
    measured.figures.push(judge({ ...target, label, value }));
  }

  try {
    await row.run({ compare, figure, skip, defer: (cleanup) => void cleanups.push(cleanup) });
  } finally {
    for (const cleanup of cleanups.reverse()) await cleanup();
  }
  return measured;
}
