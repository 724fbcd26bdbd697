// The public surface, as an editor shows it. docs/api records it, and `pnpm api:check` compares.
import * as pariter from 'pariter';
import { declarations } from './surface/declarations.js';
import { freeNames, runExample } from './surface/examples.js';

const node = declarations('node.d.cts');

test('the declarations promise exactly the values that the library exports', () => {
  expect(node.values.sort()).toEqual(Object.keys(pariter).sort());
});

test('browsers get the same, but for files and the runner', () => {
  const shared = node.values.filter((name) => !['parFile', 'workerThreadsRunner'].includes(name));
  const { values } = declarations('web/index.d.ts');
  expect(values.sort()).toEqual([...shared, 'webWorkerRunner'].sort());
});

describe.each(['node.d.cts', 'web/index.d.ts', 'plugin.d.cts'])('in %s', (file) => {
  const { members } = declarations(file);
  const namesOf = (test) => members.filter(test).map(({ name }) => name);

  test('every member is described', () => {
    expect(members.length).toBeGreaterThan(0);
    expect(namesOf(({ summary }) => !summary)).toEqual([]);
  });

  test('every member that users call has an example', () => {
    // These are the two sides of a Runner, which docs/runners.md shows as a whole.
    const isCalled = (name) => !/^(Runner|Thread\w*)\./.test(name);
    expect(namesOf(({ examples }) => examples.length === 0).filter(isCalled)).toEqual([]);
  });
});

describe('an example that needs nothing but the library', () => {
  const isKnown = (name) => name in pariter || name in globalThis;
  // These need files, would affect other tests, or use syntax that Node 20 lacks.
  const cannotRunHere = /parFile|configureDefaultPool|process\.|await using/;
  const runnable = node.members
    .flatMap(({ name, examples }) => examples.map((code) => ({ name, code })))
    .filter(({ code }) => freeNames(code).every(isKnown) && !cannotRunHere.test(code));

  test.each(runnable)('does what it says: $name', async ({ code }) => {
    const failure = /\/\/ (?:rejects with|throws) (\w+Error)/.exec(code)?.[1];
    const outcome = runExample(code, pariter);
    if (failure) return expect(outcome).rejects.toHaveProperty('name', failure);
    const { claimed, actual } = await outcome;
    expect(actual).toEqual(claimed);
  });

  test('is caught if it says something else', async () => {
    expect(await runExample('await range(2).collect(Set); // Set { 0, 2 }', pariter)).toEqual({
      claimed: ['Set{0,2}'],
      actual: ['Set{0,1}'],
    });
  });
});
