/**
 * Runs everyday programs on other packages, or those whose names are given as arguments. Each runs
 * in a fresh process on a small input, on a large one and offloaded, and must give its loop's answer.
 */
import { execFile } from 'node:child_process';
import { readdirSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { copyLibrary, installPackages } from './lib/install.js';

const folder = import.meta.dirname;
const MODES = ['small', 'large', 'offload'];

/** Programs that stay on the calling thread with this warning, and are refused if offloaded. */
const STAYS = {
  'faker.mjs': /sequence of random numbers/,
  'immer.mjs': /is a function, which cannot be rebuilt/,
  'msgpackr.mjs': /native addon/,
  'seedrandom.mjs': /seed a generator for each item/,
  'sql-js.mjs': /reads a random source/,
};
/** Programs that keep their workers only until the caller has been through their lazy set-up. */
const STAYS_WHEN_REPEATED = { 'sentiment-reviews.cjs': /whether it has run/ };
/** Programs that are refused on any input. */
const REFUSED = {
  'async-files.mjs': /Use mapAsync/,
  'for-push.mjs': /changes the captured variable/,
};

function install() {
  installPackages(folder);
  const library = join(folder, 'node_modules/pariter');
  rmSync(library, { recursive: true, force: true });
  copyLibrary(library);
}

function argumentsFor(name) {
  if (name.endsWith('.test.ts'))
    return ['node_modules/vitest/vitest.mjs', 'run', `programs/${name}`];
  return [...(name.endsWith('.ts') ? ['--import=tsx'] : []), `programs/${name}`];
}

/** What is wrong with one comparison, if anything is. */
function faultOf(name, mode, { error, difference, usedWorkers, warnings }) {
  const refusal = REFUSED[name] ?? (mode === 'offload' ? STAYS[name] : undefined);
  if (refusal) return refusal.test(error) ? undefined : `was not refused as expected: ${error}`;
  if (error || difference) return error ?? difference;
  // What only a worker finds out, a small run never hears of.
  if (STAYS[name])
    return mode === 'small' || STAYS[name].test(warnings[0]) ? undefined : 'did not warn';
  if (mode === 'large' && STAYS_WHEN_REPEATED[name]?.test(warnings[0])) return undefined;
  return warnings[0] ?? (usedWorkers || mode === 'small' ? undefined : 'used no worker');
}

function run(name, mode) {
  const options = { cwd: folder, env: { ...process.env, INPUT: mode }, timeout: 180_000 };
  return new Promise((resolve) => {
    execFile(process.execPath, argumentsFor(name), options, (error, stdout) => {
      const outcomes = [...stdout.matchAll(/outcome (\{.*\})/g)].map(([, json]) =>
        JSON.parse(json),
      );
      if (error || outcomes.length === 0) resolve(error?.message ?? 'printed no outcome');
      else resolve(outcomes.map((outcome) => faultOf(name, mode, outcome)).find(Boolean));
    });
  });
}

const wanted = process.argv.slice(2);
const names = readdirSync(join(folder, 'programs')).filter(
  (name) => name !== 'lib' && (wanted.length === 0 || wanted.some((part) => name.includes(part))),
);
install();
const limit = pLimit(availableParallelism());
let failures = 0;
await limit.map(names, async (name) => {
  for (const mode of MODES) {
    const fault = await run(name, mode);
    if (fault) console.log(`FAILED ${name}, ${mode}: ${fault}`);
    if (fault) failures++;
  }
});
const count = (table) => names.filter((name) => name in table).length;
console.log(
  `${names.length} programs, of which ${count(STAYS)} stay on the caller and ${count(REFUSED)} are refused: ${failures} failures.`,
);
process.exitCode = failures > 0 || names.length === 0 ? 1 : 0;
