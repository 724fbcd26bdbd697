import { Compiler, loadProgram } from '@pariter/simd';
import {
  ARRAYS,
  arrayFrom,
  capturesFrom,
  closuresOf,
  generator,
  numberFrom,
  programFrom,
} from './generate.js';
import { readerOf } from './support.js';

// A case is one pipeline over one tile of values. For a longer search: FUZZ_RUNS=1000000 pnpm test differential
const [firstSeed, cases] = [+(process.env.FUZZ_SEED ?? 1), +(process.env.FUZZ_RUNS ?? 10_000)];
const CASES_PER_PROGRAM = 20;
/** The first few cases of a program have captures of their own. */
const CAPTURES_PER_PROGRAM = 3;

/** What a plain loop stores. Undefined if a callback gives no number, as a read past an array's end does. */
function inJavaScript({ source, terminal }, { map, filter }, hasFilter, items, first, count) {
  const results = [];
  for (let at = 0; at < count; at++) {
    const item = map(items ? items[at] : source.start + (first + at) * source.step, first + at);
    if (typeof item !== 'number') return undefined;
    if (!hasFilter || filter(item, first + at)) results.push(item);
  }
  return [...globalThis[terminal].from(results)];
}

function check(seed, tally) {
  const random = generator(seed);
  const texts = programFrom(random);
  const [makeClosures, compiler] = [closuresOf(texts), new Compiler()];
  const [type, hasFilter] = [ARRAYS[random(ARRAYS.length + 3)], random(4) === 0];
  const terminal = (random(2) ? Float64Array : ARRAYS[random(ARRAYS.length)]).name;
  const positions = [100, 2 ** 31, 2 ** 33, 2 ** 53 - 1][random(8)] ?? 5000;
  let pipeline, closures, program;
  for (let round = 0; round < CASES_PER_PROGRAM; round++) {
    if (round < CAPTURES_PER_PROGRAM) {
      const captures = capturesFrom(random);
      closures = makeClosures(captures);
      const stages = ['map', 'filter']
        .slice(0, 1 + hasFilter)
        .map((kind) => ({ kind, fn: closures[kind], takesIndex: true }));
      const range = random(2)
        ? { start: 0, step: 1 }
        : { start: numberFrom(random, 5), step: numberFrom(random, 4) || 1 };
      pipeline = { source: type?.name ?? range, positions, stages, terminal };
      const compiled = compiler.compile(pipeline, readerOf({ ...captures, ...closures }));
      if (compiled.construct) return void tally.refused.push(compiled.construct);
      program = loadProgram(compiled);
    }
    const count = 1 + random(40);
    const first = random(2) ? random(60) : positions - count;
    const items = type && arrayFrom(random, count, type);
    const kept = program.run(first, count, items);
    tally[kept < 0 ? 'leftToJavaScript' : 'compared']++;
    if (kept < 0) continue;
    const actual = [...program.output.subarray(0, kept)];
    const expected = inJavaScript(pipeline, closures, hasFilter, items, first, count);
    if (expected?.length === kept && actual.every((value, at) => Object.is(value, expected[at])))
      continue;
    expect({ seed, texts, items, results: actual }).toEqual({
      seed,
      texts,
      items,
      results: expected,
    });
  }
}

test(
  'generated callbacks give the bits that JavaScript gives',
  () => {
    const tally = { compared: 0, leftToJavaScript: 0, refused: [] };
    for (let seed = firstSeed; tally.compared < cases && tally.refused.length < cases; seed++)
      check(seed, tally);
    if (process.env.FUZZ_RUNS) console.log({ ...tally, refused: tally.refused.length });
    expect(tally.compared).toBeGreaterThan(3 * tally.leftToJavaScript);
    expect(tally.refused.filter((construct) => !construct.startsWith('its size'))).toEqual([]);
  },
  120_000 + cases,
);
