// Packages that run a pipeline in their own code, each used by a program in a process of its own.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createProject, node } from './project.js';

const project = createProject();
let count = 0;

/**
 * `slow()` holds the calling thread up until workers have had more than `lead` items, or the run has
 * warned. It shares no memory, which would keep workers from repeating a call.
 */
const SLOW = `
const { isMainThread } = require('node:worker_threads');
const KEY = Symbol.for('outcome');
exports.slow = () => {
  const outcome = isMainThread && globalThis[KEY];
  if (!outcome?.isHeld) return;
  outcome.onCaller++;
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
};`;

const CHECK = `
const { isDeepStrictEqual } = require('node:util');
const { par } = require('pariter');
const outcome = (globalThis[Symbol.for('outcome')] = { runs: [], warnings: [] });
process.removeAllListeners('warning').on('warning', ({ message }) => {
  outcome.warnings.push(message);
  outcome.isHeld = false;
});
process.on('exit', () => console.log(JSON.stringify(outcome)));
exports.items = Array.from({ length: 3000 }, (_, n) => n);

/** Calls run with a source, and compares what it gives with expected. */
exports.check = async (run, expected, items = exports.items) => {
  const result = {};
  outcome.runs.push(result);
  Object.assign(outcome, { onCaller: 0, isHeld: outcome.warnings.length === 0 });
  const source = par(items)
    .onProgress(({ done }) => done > outcome.onCaller + Number(process.env.LEAD) && (outcome.isHeld = false))
    .onReport(({ threads, decision, analysisMs, copyMs }) => {
      const usedWorkers = threads.some(({ isCaller, items }) => !isCaller && items > 0);
      Object.assign(result, { usedWorkers, decision, analysisMs, copyMs });
    });
  try {
    const got = await run(process.env.MODE === 'offload' ? source.offload() : source.chunkSize(4));
    outcome.isHeld = false;
    result.isSame = isDeepStrictEqual(got, typeof expected === 'function' ? await expected() : expected);
  } catch (error) {
    result.error = error.name + ': ' + error.message;
  }
};`;

/** Enough code that it is imported, and not copied. */
const BULK = Array.from(
  { length: 900 },
  (_, n) => `exports.rule${n} = function (value) { return value + ${n}; };`,
).join('\n');

export type Place = 'node_modules' | 'checkout';

/**
 * Runs `main.mjs` beside a package `tool`, whose `index` is among `files`. A file named `dep/…` is in
 * a dependency. The index has `slow` and `bulk` at hand, and the program `tool`, `check` and `items`.
 */
export async function runPackage(
  files: Record<string, string>,
  { place = 'node_modules' as Place, mode = 'mixed', lead = 0 } = {},
) {
  const folder = join(project, `program-${count++}`);
  const tool = place === 'checkout' ? 'tool' : 'node_modules/tool';
  const index = Object.keys(files).find((name) => name.startsWith('index.'))!;
  const write = (path: string, text: string) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  };
  write('check.cjs', CHECK);
  write(`${tool}/slow.cjs`, SLOW);
  write(`${tool}/bulk.cjs`, BULK);
  write(`${tool}/package.json`, '{ "name": "tool" }');
  for (const [name, text] of Object.entries(files)) {
    const head = name.endsWith('.cjs')
      ? `const { slow } = require('./slow.cjs'); const bulk = require('./bulk.cjs');`
      : `import { slow } from './slow.cjs'; import bulk from './bulk.cjs';`;
    if (name.startsWith('dep/')) write(`node_modules/${name}`, text);
    else if (name !== 'main.mjs') write(`${tool}/${name}`, name === index ? head + text : text);
  }
  const tools = index.endsWith('.cjs') ? 'tool' : '* as tool';
  const head = `import { check, items } from './check.cjs'; import ${tools} from './${tool}/${index}';`;
  write('main.mjs', head + files['main.mjs']);
  const lines = (await node(folder, ['main.mjs'], { MODE: mode, LEAD: String(lead) }))
    .trimEnd()
    .split('\n');
  return { ...JSON.parse(lines.pop()!), printed: lines, folder };
}

/** Every run gives the loop's answer, with workers and with no warning. */
export async function expectThreads(files, options = {}) {
  const outcome = await runPackage(files, options);
  expect(outcome.warnings).toEqual([]);
  expect(outcome.runs).not.toEqual([]);
  for (const run of outcome.runs) expect(run).toMatchObject({ isSame: true, usedWorkers: true });
  return outcome;
}

/** The run gives the loop's answer, and warns once that it went on without workers. */
export async function expectWarning(files, reason: RegExp) {
  // What only a few items do must come up on a worker.
  const outcome = await runPackage(files, { lead: 600 });
  expect(outcome.warnings).toEqual([expect.stringMatching(reason)]);
  expect(outcome.runs[0]).toMatchObject({ isSame: true, decision: expect.stringMatching(reason) });
  return outcome;
}
