// On default settings the caller starts on the original callbacks, and little is read before that.
import { par } from 'pariter';
import { expectWarning, runPackage } from './packages.js';

/** Makes the program print each time that the debugger is enabled, or a thread is started. */
const SPY = `
  import { Session } from 'node:inspector';
  const { post } = Session.prototype;
  Session.prototype.post = function (method, ...rest) {
    if (method === 'Debugger.enable') console.log(method);
    return post.call(this, method, ...rest);
  };
  process.on('worker', () => console.log('worker'));
  globalThis[Symbol.for('outcome')].warnings.push('No run is held up.');`;

describe('a small run in a package', () => {
  const packages = {
    'helpers and a dependency': `import dep from 'dep'; const work = (x) => dep(bulk.rule1(x)) - 1;
      export const all = (source) => source.map((x) => work(x)).collect();`,
    'an instance as this': `class Tool { #by = 0; work(x) { return x + this.#by; }
        all(source) { return source.mapAsync(async (x) => this.work(x)).collect(); } }
      export const all = (source) => new Tool().all(source);`,
    'what cannot be copied': `import { createServer } from 'node:net'; const server = createServer();
      export const all = (source) => source.map((x) => server.listening || bulk.rule0(x)).collect();`,
    'getters that must not run': `const table = { get rule() { throw new Error('ran'); }, by: 0 };
      const work = (x, { by }) => bulk.rule0(x) + by;
      export const all = (source) => source.map((x) => work(x, table)).collect();`,
  };

  test.each(Object.entries(packages))(
    'lists no scripts and starts no thread: %s',
    async (_name, index) => {
      const { runs, printed, warnings } = await runPackage({
        'index.mjs': index,
        'dep/index.js': 'module.exports = (x) => x;',
        'main.mjs': `${SPY} await check(tool.all, [5], [5]); await check(tool.all, [5, 6, 7], [5, 6, 7]);`,
      });
      expect(runs).toMatchObject([{ isSame: true }, { isSame: true }]);
      expect(printed).toEqual([]);
      expect(warnings).toHaveLength(1);
    },
  );
});

describe('what is refused on any input', () => {
  test.each([
    [
      'a variable',
      'let total = 0;',
      '(x) => { total += bulk.rule0(x); }',
      /`total \+= .*assigns to/,
    ],
    [
      'a list',
      'const out = [];',
      '(x) => out.push(bulk.rule0(x))',
      /changes the captured variable `out`/,
    ],
    ['a named callback', 'let total = 0; function add(x) { total += x; }', 'add', /`total \+= x`/],
  ])(
    "is a write in the callback's own text, to %s",
    async (_name, declarations, callback, message) => {
      const { runs } = await runPackage({
        'index.mjs': `${declarations} export const all = (source) => source.forEach(${callback});`,
        'main.mjs': 'await check(tool.all, undefined, [1]);',
      });
      expect(runs[0].error).toMatch(/^CaptureError/);
      expect(runs[0].error).toMatch(message);
    },
  );

  test('is a first result that cannot cross', async () => {
    const { runs } = await runPackage({
      'index.mjs':
        'export const all = (source) => source.map((x) => (bulk.rule0(x), new WeakMap())).collect();',
      'main.mjs': 'await check(tool.all, undefined, [1]);',
    });
    expect(runs[0].error).toMatch(/^TransferError: .*first result/);
  });
});

describe('a run that cannot be shared', () => {
  test("gives the loop's state, and lists every write in its warning", async () => {
    const files = {
      'index.mjs': `let total = 0; const seen = [];
        function note(x) { slow(); total += x; seen.push(x); return x; }
        export const all = async (source) => (await source.map((x) => note(x)).collect(), { total, seen });`,
      'main.mjs': 'await check(tool.all, { total: 4498500, seen: items });',
    };
    await expectWarning(files, /`total \+= x`[^]*Also: `seen\.push\(x\)`/);
  });

  test.each([
    [
      'a long chain of closures',
      'let f = (x) => x; for (let n = 0; n < 1500; n++) { const g = f; f = (x) => g(x) + 1; }',
      'x + 1500',
    ],
    [
      'a deep and cyclic graph',
      `let head = { n: 0 }; const first = head;
      for (let n = 1; n < 50000; n++) head = { n, next: head, get twice() { return 2 * this.n; } };
      first.next = head; const f = (x) => [head].at(0).next.twice + x;`,
      'x + 99996',
    ],
  ])('or can, gives the answer for %s', async (_name, declarations, expected) => {
    const { runs } = await runPackage({
      'index.mjs': `export function all(source) { ${declarations}
        return source.map((x) => (slow(), f(x))).collect(); }`,
      'main.mjs': `await check(tool.all, items.map((x) => ${expected}));`,
    });
    expect(runs[0]).toMatchObject({ isSame: true });
  });
});

describe('an assignment after the call', () => {
  test.each(['map', 'mapAsync'])(
    'is not seen by a callback of %s that uses a package',
    async (method) => {
      const { runs } = await runPackage({
        'index.mjs': `import { createServer } from 'node:net'; let offset = 0;
        const work = (x) => (x < 6 && slow(), bulk.rule0(x) + offset);
        export function all(source) {
          let factor = 2;
          const server = createServer();
          const result = source.${method}((x) => work(x) * factor + Number(server.listening)).collect();
          [factor, offset] = [3, 100];
          return result;
        }`,
        'main.mjs': 'await check(tool.all, items.map((x) => x * 2));',
      });
      expect(runs[0]).toMatchObject({ isSame: true });
    },
  );
});

test('a helper may pass the result of a call to that call again', async () => {
  const nodes = { unwrap: (value) => ({ all: [value] }), check(_node) {} };
  function unwrapped(node) {
    node = nodes.unwrap(node).all[0];
    nodes.check(node);
    return node;
  }
  const results = par([1]).map((x) => unwrapped({ x }));
  expect(await results.offload().collect()).toEqual([{ x: 1 }]);
});
