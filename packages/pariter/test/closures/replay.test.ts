// Replay repeats no effect on the world, and nothing that the program has yet to do.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { compare, expectParallel, expectStay, runProgram } from './programs.js';

const greet = compare('greeter.greet(x)');
const logOf = ({ folder }) => readFileSync(join(folder, 'log'), 'utf8');

let requests = 0;
const server = createServer((_request, response) => response.end(`Hey${++requests}`));
beforeAll(() => new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve)));
afterAll(() => new Promise((resolve) => server.close(resolve)));
beforeEach(() => void (requests = 0));
const withServer = () => ({ URL: `http://127.0.0.1:${server.address().port}` });

const effects = {
  'writes to a file': `fs.appendFileSync('log', 'x')`,
  'starts a process': `child.execFileSync(process.execPath, ['-e', "fs.appendFileSync('log', 'x')"])`,
};
const imports = `import fs from 'node:fs'; import child from 'node:child_process';`;

describe.each(Object.entries(effects))('code that %s', (what, effect) => {
  test('is left out where it stands beside the set-up', async () => {
    const program = `${imports} ${effect}; greeter.configure({ word: 'Hey' }); ${greet}`;
    expect((await expectParallel(program)).map(logOf)).toEqual(['x', 'x']);
  });

  test('ends the replay where it is part of the set-up, even if its error is caught', async () => {
    const program = `${imports}
      function setUp() { try { ${effect}; greeter.configure({ word: 'Hey' }); } catch {} }
      setUp(); ${greet}`;
    expect((await expectStay(program, new RegExp(what))).map(logOf)).toEqual(['x', 'x']);
  });
});

test('a write that set-up starts and does not wait for is not repeated', async () => {
  const program = `${imports}
    function setUp() { greeter.configure({ word: 'Hey' }); setTimeout(() => fs.promises.appendFile('log', 'x').catch(() => {}), 20); }
    setUp(); ${greet} await new Promise((resolve) => setTimeout(resolve, 100));`;
  expect((await expectParallel(program)).map(logOf)).toEqual(['x', 'x']);
});

test('the answer to a request is taken from the caller', async () => {
  const program = `
    const word = await (await fetch(process.env.URL)).text();
    greeter.configure({ word }); ${greet}`;
  await expectParallel(program, withServer());
  expect(requests).toBe(2);
});

test('a request inside the set-up ends the replay', async () => {
  const program = `greeter.configure({ word: await (await fetch(process.env.URL)).text() }); ${greet}`;
  await expectStay(program, /uses the network/, withServer());
  expect(requests).toBe(2);
});

test('a file that has changed is not read again', () =>
  expectStay(
    `${imports} fs.writeFileSync('word', 'Old');
     greeter.configure({ word: fs.readFileSync('word', 'utf8') });
     fs.writeFileSync('word', 'New'); ${greet}`,
    /changed since/,
  ));

test.each([
  [
    'made',
    `greeter.configure({ word: String(fs.existsSync('seen')) }); fs.writeFileSync('seen', '');`,
  ],
  [
    'changed',
    `fs.writeFileSync('f', 'a'); greeter.configure({ word: 'of ' + fs.statSync('f').size }); fs.writeFileSync('f', 'abc');`,
  ],
  [
    'removed',
    `fs.writeFileSync('f', 'Hey');
     function load() { try { return fs.readFileSync('f', 'utf8'); } catch { return 'none'; } }
     greeter.configure({ word: load() }); fs.unlinkSync('f');`,
  ],
])('set-up is not asked again about a file that has been %s since', (_what, setUp) =>
  expectStay(`${imports} ${setUp} ${greet}`, /since the program started/),
);

// Node 22 and 23 run neither of these two forms of import.
const major = parseInt(process.versions.node);
const withNewSyntax = major === 22 || major === 23 ? test.skip : test;

withNewSyntax('set-up in a script that cannot be parsed is not lost', async () => {
  const unknown =
    major < 22
      ? `import data from './data.json' assert { type: 'json' };`
      : `import source data from './data.wasm';`;
  const files = {
    'main.js': `${unknown} greeter.configure({ word: 'Hey' }); ${greet}`,
    'data.json': '1',
    'data.wasm': '\0asm\x01\0\0\0',
  };
  const [mixed, offloaded] = await Promise.all([
    runProgram(files, 'mixed'),
    runProgram(files, 'offload'),
  ]);
  // On default settings workers import the package, and are given its state.
  expect(mixed.runs).toMatchObject([{ isSame: true, usedWorkers: true }]);
  expect(offloaded.runs[0].error).toMatch(/^CaptureError: .*syntax that pariter cannot parse/);
});

test('what set-up prints is printed once', async () => {
  const program = `function setUp() { console.log('set up'); greeter.configure({ word: 'Hey' }); } setUp(); ${greet}`;
  expect((await expectParallel(program)).map(({ printed }) => printed)).toEqual([
    ['set up'],
    ['set up'],
  ]);
});

const [early, late] = ['early', 'late'].map((word) => `greeter.use((text) => text + '${word}');`);

test.each(
  Object.entries({
    'later at the top level': `${early} ${greet} ${late}`,
    'later in the same function': `async function main() { ${early} ${greet} ${late} } await main();`,
    'after the call of the function': `async function main() { ${greet} } ${early} await main(); ${late}`,
    'after an await of the function': `
      async function main() { await new Promise(setImmediate); ${greet} } ${early} await main(); ${late}`,
    'in a function that nobody has called': `function more() { ${late} } ${early} ${greet} more();`,
    'in a timer that has not fired': `${early} const timer = setTimeout(() => { ${late} }, 1e6); ${greet} clearTimeout(timer);`,
    'in a branch that was not taken': `${early} if (process.env.NEVER) { ${late} } ${greet}`,
    'in a module that is imported later': {
      'late.js': `import greeter from 'greeter'; ${late}`,
      'main.js': `${early} ${greet} await import('./late.js');`,
    },
  }),
)('a statement %s is not replayed', (_, program) => expectParallel(program));
