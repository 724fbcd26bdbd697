// Small programs that configure a package, each run in a process of its own.
import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createProject, node } from './project.js';

const project = createProject('set-up');
for (const name of readdirSync(join(project, 'packages'))) {
  cpSync(join(project, 'packages', name), join(project, 'node_modules', name), { recursive: true });
  writeFileSync(join(project, 'node_modules', name, 'package.json'), JSON.stringify({ name }));
}
symlinkSync(join(project, 'packages/greeter'), join(project, 'node_modules/linked'), 'junction');
let count = 0;

/** The statement that compares `expression`, of an item `x`, in a pipeline and in a loop. */
export const compare = (expression: string) =>
  `await check((source) => source.map((x) => ${expression}).collect(), (x) => ${expression});`;

/** Runs `main`, or the file of that name among several. It has `check` and `greeter` at hand. */
export async function runProgram(program, mode: 'offload' | 'mixed', env = {}) {
  const files = typeof program === 'string' ? { 'main.js': program } : program;
  const folder = join(project, `program-${count++}`);
  mkdirSync(folder);
  const main = Object.keys(files).find((name) => name.startsWith('main.'));
  for (const [name, text] of Object.entries<string>(files)) {
    const head = name.endsWith('.cjs')
      ? `const { check } = require('../check.cjs'); const greeter = require('greeter');\n`
      : `import { check } from '../check.cjs'; import greeter from 'greeter';\n`;
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), name === main ? head + text : text);
  }
  const lines = (await node(folder, [main], { MODE: mode, ...env })).trimEnd().split('\n');
  return { ...JSON.parse(lines.pop()), printed: lines, folder };
}

/** Every run gives the loop's answer with workers, both alone and beside the caller. */
export async function expectParallel(program, env = {}) {
  const outcomes = await Promise.all([
    runProgram(program, 'offload', env),
    runProgram(program, 'mixed', env),
  ]);
  for (const { runs, warnings } of outcomes) {
    expect(warnings).toEqual([]);
    expect(runs).not.toEqual([]);
    for (const run of runs)
      expect(run).toEqual({ isSame: true, usedWorkers: true, decision: expect.any(String) });
  }
  return outcomes;
}

/** The run stays on the caller and says why, once. Offloaded, it is refused for the same reason. */
export async function expectStay(program, reason: RegExp, env = {}) {
  const outcomes = await Promise.all([
    runProgram(program, 'mixed', env),
    runProgram(program, 'offload', env),
  ]);
  const [mixed, offloaded] = outcomes;
  expect(mixed.warnings).toEqual([expect.stringMatching(reason)]);
  expect(mixed.runs[0].decision).toMatch(reason);
  for (const run of mixed.runs) expect(run).toMatchObject({ isSame: true, usedWorkers: false });
  expect(offloaded.runs[0].error).toMatch(/^(Capture|Transfer)Error/);
  expect(offloaded.runs[0].error).toMatch(reason);
  return outcomes;
}
