// Programs with state, run large on default settings. Results and final state must be the loop's.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { createProject, node } from '../closures/project.js';

const project = createProject();
const runner = join(__dirname, 'run.js');

/** The outcomes of `count` programs, which one process runs. */
async function run(first: number, count: number, names: number | 'written' = 0) {
  const printed = await node(project, [runner, String(first), String(count), String(names)]);
  return printed
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}

const isWrong = ({ isSame, isStateSame }) => !isSame || !isStateSame;
const stayed = ({ decision }) => /stayed on the calling thread/.test(decision);

describe('generated programs', () => {
  test.each([0, 30, 60, 90])(
    'give the results and the state of a loop, from seed %i',
    async (first) => {
      const outcomes = await run(first, 30);
      expect(outcomes).toHaveLength(30);
      expect(outcomes.filter(isWrong)).toEqual([]);
      expect(outcomes.some(({ usedWorkers }) => usedWorkers)).toBe(true);
      expect(outcomes.some(stayed)).toBe(true);
    },
  );

  test('do so under other names', async () => {
    expect((await run(0, 30, 1000)).filter(isWrong)).toEqual([]);
  });
});

describe('written programs', () => {
  const list = `import { written } from './written.js';
    console.log(JSON.stringify(written.map(({ label, isHarmless }) => [label, isHarmless])));`;
  const args = ['--input-type=module', '-e', list];
  const programs = JSON.parse(
    execFileSync(process.execPath, args, { cwd: __dirname, encoding: 'utf8' }),
  );
  const outcomes: Promise<object[]>[] = [];
  const outcomeOf = async (label: string) =>
    (await (outcomes[0] ??= run(0, programs.length, 'written'))).find(
      (each) => each.label === label,
    );
  const labels = (wanted: boolean) =>
    programs.filter(([, isHarmless]) => isHarmless === wanted).map(([label]) => label);

  test.each(labels(false))('%s is as in a loop', async (label) => {
    expect(await outcomeOf(label)).toMatchObject({ isSame: true, isStateSame: true });
  });

  test.each(labels(true))('%s is as in a loop, and keeps its threads', async (label) => {
    const outcome = await outcomeOf(label);
    expect(outcome).toMatchObject({ isSame: true, isStateSame: true, usedWorkers: true });
    expect(outcome.decision).toMatch(/^Used \d+ worker/);
  });
});
