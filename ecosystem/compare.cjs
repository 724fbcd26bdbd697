// Runs a program's pipeline and its loop, and prints how they compare as one line of JSON.
// INPUT is `small` (default settings), `large` (enough items to reach workers) or `offload`.
const { inspect, isDeepStrictEqual } = require('node:util');
const { par } = require('pariter');

const mode = process.env.INPUT ?? 'offload';
const MOST_REPEATS = 2 ** 16;
/** Each thread spends this long on each item of a large run that has stayed too cheap to share. */
const PADDING_MS = 0.2;

const warnings = [];
process.on('warning', ({ name, message }) => name === 'PariterWarning' && warnings.push(message));

const show = (value) => inspect(value, { depth: 6, breakLength: Infinity }).slice(0, 400);

async function compareOnce(makeItems, { parallel, loop }, tune) {
  let report;
  const got = await parallel(tune(par(makeItems())).onReport((given) => (report = given)));
  const wanted = await loop(makeItems());
  // Warnings are emitted in a later tick.
  await new Promise(setImmediate);
  return {
    difference: isDeepStrictEqual(got, wanted) ? undefined : `${show(got)} is not ${show(wanted)}`,
    usedWorkers: report.threads.some(({ isCaller, items }) => !isCaller && items > 0),
  };
}

function spend() {
  for (const end = performance.now() + PADDING_MS; performance.now() < end;);
}

/** Repeats the items more and more often, until workers take part or the run says why they cannot. */
async function compareLarge(makeItems, program) {
  for (let repeats = 8; ; repeats *= 4) {
    const repeated = () => Array.from({ length: repeats }, makeItems).flat();
    const tune = (source) => (repeats > 100 ? source.inspect(spend) : source);
    const outcome = await compareOnce(repeated, program, tune);
    if (outcome.difference || outcome.usedWorkers || warnings.length > 0 || repeats > MOST_REPEATS)
      return outcome;
  }
}

/** `items` is a list, or a function that makes one. */
async function compare(items, program) {
  const makeItems = Array.isArray(items) ? () => items : items;
  const tune = (source) => (mode === 'offload' ? source.offload() : source);
  const running =
    mode === 'large' ? compareLarge(makeItems, program) : compareOnce(makeItems, program, tune);
  const outcome = await running.catch((error) => ({ error: String(error) }));
  console.log(`outcome ${JSON.stringify({ ...outcome, warnings })}`);
}

module.exports = { compare };
