// Workers import a package's own modules, and must find them as the calling thread has them.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expectThreads, expectWarning, runPackage } from './packages.js';

/** A package whose `work` of one item is as given, after `declarations`. */
const working = (declarations: string, work: string, method = 'map') => ({
  'index.mjs': `${declarations}
    ${method === 'map' ? '' : 'async '}function work(x) { slow(); bulk['rule' + 1](0); ${work} }
    export const all = (source) => source.${method}((x) => work(x)).collect();
    export const loop = (items) => ${method === 'map' ? 'items.map(work)' : 'Promise.all(items.map(work))'};`,
});
const COMPARE = 'await check(tool.all, () => tool.loop(items));';

/** Hides a function from the search for writes, which follows only calls that it can resolve. */
const hidden = (text: string) => `const hidden = [() => (${text})].pop()();
  const call = (x) => Reflect.apply([hidden].at(0), null, [x]);`;

describe('a package with a pipeline in its own code', () => {
  const source = `
    const lengths = new WeakMap();
    let ready;
    const load = () => (ready ??= Promise.resolve({ factor: 3 }));
    class Scale { #by; constructor(by) { this.#by = by; } of(x) { return x * this.#by; } }
    async function work(x, scale) {
      slow();
      lengths.set(scale, x);
      return scale.of(bulk['rule' + 7](x)) + (await load()).factor;
    }
    const all = (source, by) => { const scale = new Scale(by); return source.mapAsync((x) => work(x, scale)).collect(); };`;
  const main = 'await check((source) => tool.all(source, 2), items.map((x) => (x + 7) * 2 + 3));';
  const formats = {
    'an ES module': { 'index.mjs': `${source} export { all };`, 'main.mjs': main },
    CommonJS: { 'index.cjs': `${source} exports.all = all;`, 'main.mjs': main },
  };

  describe.each(['node_modules', 'checkout'])('in %s', (place) => {
    test.each(Object.entries(formats))('runs on threads as %s', async (_name, files) => {
      const { runs } = await expectThreads(files, { place });
      expect(runs[0].analysisMs).toBeGreaterThan(0);
      expect(runs[0].copyMs).toBeGreaterThan(0);
    });
  });

  test.each(['node_modules', 'checkout'])(
    'gives its own functions their index in %s',
    async (place) => {
      const files = {
        'index.cjs': `function label(text, index) { return text + index; }
        exports.all = (source) => source.map(function (_, i) { slow(); return 'n' + i; }).map(label).collect();`,
        'main.mjs': `await check(tool.all, items.map((x) => 'n' + x + x));`,
      };
      await expectThreads(files, { place });
    },
  );

  test('can be offloaded, also once it has memoised a promise', async () => {
    const index = `${source} export { all }; export const warm = load;`;
    const files = { 'index.mjs': index, 'main.mjs': `${main} await tool.warm(); ${main}` };
    await expectThreads(files, { mode: 'offload' });
  });

  test('gives back its own objects and classes, and not copies', async () => {
    await expectThreads({
      ...working(
        'export const KINDS = [{ name: "even" }, { name: "odd" }]; export class Hit { constructor(kind) { this.kind = kind; } }',
        'return new Hit(KINDS[x % 2]);',
      ),
      'main.mjs': `await check(async (source) =>
        (await tool.all(source)).every((hit, x) => hit instanceof tool.Hit && hit.kind === tool.KINDS[x % 2]), true);`,
    });
  });

  test('finds on a worker none of the globals of evaluated code', async () => {
    const declarations = `const found = [typeof require, typeof module, typeof exports, typeof __dirname].join();`;
    await expectThreads({
      ...working(`${declarations} ${hidden('() => typeof __filename')}`, 'return found + call(x);'),
      'main.mjs': COMPARE,
    });
  });

  test('is not stopped by a debugger statement', async () => {
    await expectThreads({ ...working('debugger;', 'debugger; return x;'), 'main.mjs': COMPARE });
  });

  test('may have a lexer that is reset far from where it moves on', async () => {
    const steps = Array.from({ length: 60 }, (_, n) => `step${n}`);
    const declarations = `
      const lexer = { rest: '', next() { this.rest = this.rest.slice(1); return this.rest; }, start(text) { this.rest = text; } };
      ${steps.map((step) => `function ${step}(x) { return x.length; }`).join('\n')}
      const read = (x) => lexer.next() + [${steps.map((step) => `${step}(x)`)}].length;
      const prime = (x) => lexer.start('#' + x);`;
    await expectThreads({
      ...working(declarations, `if (x < 0) read(''); prime(x); return read('');`),
      'main.mjs': COMPARE,
    });
  });

  test('ends at a match, though the items beside it never settle', async () => {
    await expectThreads({
      'index.mjs': `import { isMainThread } from 'node:worker_threads';
        async function work(x) {
          slow(); bulk['rule' + 1](0);
          return x > 2990 && !isMainThread ? new Promise(() => {}) : x;
        }
        export const first = (source) => source.mapAsync((x) => work(x)).find((x) => x === 2990);`,
      'main.mjs': 'await check(tool.first, 2990);',
    });
  });

  test('runs no getter of a table, and loads only the rules that are used', async () => {
    const rule = (name: string) => `console.log('loaded ${name}'); export default (x) => x + 1;`;
    const { printed } = await expectThreads({
      'used.mjs': rule('used'),
      'unused.mjs': rule('unused'),
      'index.mjs': `export function all(source) {
        const rules = { get used() { return import('./used.mjs'); }, get unused() { return import('./unused.mjs'); } };
        const [name] = Object.keys(rules);
        return source.mapAsync(async (x) => (slow(), (await rules[name]).default(x))).collect();
      }`,
      'main.mjs': 'await check(tool.all, items.map((x) => x + 1));',
    });
    expect(new Set(printed)).toEqual(new Set(['loaded used']));
  });
});

describe("a module's state", () => {
  // Only late items depend on it, so that no repeated call could show it to be missing.
  const late = (expression: string) => `return x < 2900 ? x : ${expression};`;
  const setUps = {
    'a variable': ['let unit = "m"; export const set = (to) => { unit = to; };', 'x + unit'],
    'a member': [
      'const options = { deep: { unit: "m" } }; export const set = (to) => { options.deep.unit = to; };',
      'x + options.deep.unit',
    ],
    'a closure in a registry': [
      'const plugins = new Map(); export const set = (to) => plugins.set("unit", (x) => x + to);',
      'plugins.get("unit")?.(x)',
    ],
    'a list of hooks': [
      'const hooks = []; export const set = (to) => hooks.push(() => to);',
      'hooks.map((hook) => hook()).join()',
    ],
    'a private field': [
      'class Units { #unit = "m"; set(to) { this.#unit = to; } of(x) { return x + this.#unit; } } const units = new Units(); export const set = (to) => units.set(to);',
      'units.of(x)',
    ],
    'the variable of a closure': [
      'const units = (() => { let unit = "m"; return { set(to) { unit = to; }, of: (x) => x + unit }; })(); export const { set } = units;',
      'units.of(x)',
    ],
    'a typed array': [
      'const codes = new Uint8Array(4); export const set = (to) => codes.fill(to.charCodeAt(0));',
      'codes[3]',
    ],
    'a method on a prototype': [
      'class Unit {} const unit = new Unit(); export const set = (to) => { Unit.prototype.name = () => to; };',
      'unit.name?.()',
    ],
    'the far end of a large table': [
      'const rows = Array.from({ length: 40000 }, (_, id) => ({ id, tags: ["m"] })); export const set = (to) => { rows.at(-1).tags[0] = to; };',
      'rows.at(-1).tags[0]',
    ],
    'a dependency': [
      'import dep from "dep"; export const set = (to) => dep.configure(to);',
      'dep.label(x)',
    ],
  };

  test.each(Object.entries(setUps))(
    'reaches workers anew for each run: %s',
    async (_name, [declarations, expression]) => {
      const files = {
        ...working(declarations!, late(expression!)),
        'dep/index.js':
          'let unit = "m"; exports.configure = (to) => (unit = to); exports.label = (x) => x + unit;',
        'main.mjs': `tool.set('km'); ${COMPARE} tool.set('mi'); ${COMPARE} tool.set('m'); ${COMPARE}`,
      };
      await expectThreads(files, { lead: 2950 });
    },
  );

  test("does not outlive the caller's in a worker's cache", async () => {
    await expectThreads({
      ...working(
        'let unit = "m"; const cache = new Map(); export const set = (to) => { unit = to; cache.clear(); };',
        'if (!cache.has(x)) cache.set(x, x + unit); return cache.get(x);',
      ),
      'main.mjs': `${COMPARE} tool.set('km'); ${COMPARE}`,
    });
  });

  test("is not copied where it is a dependency's pool of random bytes", async () => {
    await expectThreads({
      'dep/index.js': `const pool = Buffer.alloc(2 ** 15); let at = pool.length;
        module.exports = () => {
          if (at === pool.length) { require('node:crypto').randomFillSync(pool); at = 0; }
          return pool.toString('hex', at, (at += 8));
        };`,
      'index.mjs': `import nextId from 'dep';
        export const all = (source) => source.map(() => (slow(), bulk.rule1(0), nextId())).collect();`,
      'main.mjs':
        'await check(async (source) => new Set(await tool.all(source)).size, items.length);',
    });
  });

  test('keeps a run on the caller once an item uses a part that cannot be copied', async () => {
    const files = {
      ...working(
        'let server; export const set = (to) => { server = to; };',
        'return x % 50 === 49 ? server.listening : x;',
      ),
      'main.mjs': `import { createServer } from 'node:net'; tool.set(createServer()); ${COMPARE}`,
    };
    await expectWarning(files, /server.*cannot be copied.*using\(\(\) => import/);
  });

  test('keeps a run on the caller where a weak set knows a few of the items', async () => {
    const files = {
      ...working('export const skipped = new WeakSet();', 'return skipped.has(x);'),
      'main.mjs': `const rows = items.map((n) => ({ n }));
        for (const row of rows) if (row.n % 40 === 39) tool.skipped.add(row);
        await check(tool.all, items.map((n) => n % 40 === 39), rows);`,
    };
    await expectWarning(files, /WeakSet has an entry for an item/);
  });

  test('may hold what only the main thread has, if no item uses it', async () => {
    await expectThreads({
      ...working('export const kept = [];', 'return x + kept.length;'),
      'main.mjs': `tool.kept.push(process._debugEnd); ${COMPARE}`,
    });
  });

  test('may hold what cannot be copied, if no item uses it', async () => {
    await expectThreads({
      ...working(
        'let server; export const set = (to) => { server = to; };',
        'return x < 0 ? server.listening : x;',
      ),
      'main.mjs': `import { createServer } from 'node:net'; tool.set(createServer()); ${COMPARE}`,
    });
  });
});

describe('imported code that nobody has read', () => {
  // With so many functions, the modules' state is only watched for counts and lengths.
  const many = Array.from({ length: 40 }, (_, n) => `bulk.rule${n}`).join();
  const counting = (declarations: string, step: string, read: string) => ({
    ...working(
      `${declarations} ${hidden(`(x) => { ${step} }`)} export const read = () => ${read};`,
      `call(x); return x < 0 ? [${many}] : x;`,
    ),
  });

  test.each([
    ['every item', 'let count = 0;', 'count++;', 'count', 3000],
    ['few items', 'let count = 0;', 'if (x % 100 === 99) count += 1;', 'count', 30],
    [
      'few items, to a list',
      'const found = [];',
      'if (x % 100 === 99) found.push(x);',
      'found.length',
      30,
    ],
    [
      'few items, in a field',
      'const stats = { bad: 0 };',
      'if (x % 100 === 99) stats.bad++;',
      'stats.bad',
      30,
    ],
  ])('loses nothing that %s add', async (_name, declarations, step, read, total) => {
    const main = `await check(async (source) => (await tool.all(source), tool.read()), ${total});`;
    await expectWarning(
      { ...counting(declarations, step, read), 'main.mjs': main },
      /items add to/,
    );
  });

  test('stays on the caller once it assigns to a variable that the callback reads', async () => {
    const files = {
      'index.mjs': `let last = 0; ${hidden('(x) => { if (x % 100 === 99) last = x; }')}
        const work = (x) => (slow(), bulk['rule' + 1](0), call(x), x % 100 === 99);
        export const all = (source) => source.map((x) => (work(x) ? last : x)).collect();`,
      'main.mjs': 'await check(tool.all, items);',
    };
    await expectWarning(files, /items (assign to|change) `last`/);
  });

  test('may have scratch space that only late items take further', async () => {
    const step = 'cursor.at = 0; cursor.at += x < 2000 ? 1 : x;';
    await expectThreads({
      ...counting('const cursor = { at: 0 };', step, '0'),
      'main.mjs': COMPARE,
    });
  });

  test('may number what it makes, if no result shows the numbers', async () => {
    await expectThreads({
      ...counting('let next = 0;', 'return { id: next++ };', 'next'),
      'main.mjs': COMPARE,
    });
  });

  test('stays on the caller if a result depends on the items before it', async () => {
    const files = {
      ...working(
        `const seen = new Set(); ${hidden('(x) => seen.size < seen.add(x % 2000).size')}`,
        'return call(x);',
      ),
      'main.mjs': 'await check(tool.all, items.map((x) => x < 2000));',
    };
    await expectWarning(files, /items read and change `seen`/);
  });

  test('repeats no effect', async () => {
    const { printed, folder } = await expectThreads({
      ...working(
        `import { appendFileSync, mkdirSync } from 'node:fs'; export const prepare = () => mkdirSync('out');`,
        `console.log('item ' + x); appendFileSync('out/' + x, 'once'); return x;`,
      ),
      'main.mjs': 'tool.prepare(); await check(tool.all, items);',
    });
    const names = readdirSync(join(folder, 'out'));
    expect(names).toHaveLength(3000);
    expect(new Set(names.map((name) => readFileSync(join(folder, 'out', name), 'utf8')))).toEqual(
      new Set(['once']),
    );
    expect(new Set(printed).size).toBe(printed.length);
  });

  test("sets the process's exit code on the calling thread", async () => {
    const files = {
      ...working(
        hidden('(x) => { if (x % 1000 === 999) process.exitCode = 3; }'),
        'call(x); return x;',
      ),
      'main.mjs': `await check(async (source) => (await tool.all(source), process.exitCode), 3); process.exitCode = 0;`,
    };
    const { runs } = await runPackage(files);
    expect(runs[0].isSame).toBe(true);
  });

  test('has an item that throws only on a worker run by the caller', async () => {
    const files = {
      ...working(
        `import { isMainThread } from 'node:worker_threads';`,
        'if (!isMainThread && x % 4 === 3 && x > 400) throw new Error("not here"); return x;',
      ),
      'main.mjs': COMPARE,
    };
    await expectWarning(files, /threw on a worker \(not here\)/);
  });
});

describe('a module that does more than declare things', () => {
  test('is not run twice, and is named if the run stays on the caller', async () => {
    const { folder } = await expectWarning(
      {
        ...working(
          `import { appendFileSync } from 'node:fs'; import { createServer } from 'node:net';
           appendFileSync('started', 'once'); const server = createServer();`,
          'return server.listening || x;',
        ),
        'main.mjs': COMPARE,
      },
      /server.*cannot be copied[^]*Also: Workers cannot import .*index\.mjs, since it writes to a file/,
    );
    expect(readFileSync(join(folder, 'started'), 'utf8')).toBe('once');
  });

  test.each([
    ['exports nothing', ''],
    ['has exports', 'exports.work = work;'],
  ])('prints once, if it starts a program in later turns and %s', async (_name, exporting) => {
    const { printed, runs } = await runPackage({
      'index.cjs': `const { check, items } = require('../../check.cjs');
        const work = (x) => (slow(), bulk['rule' + 1](x));
        ${exporting}
        const later = (turns) => turns > 0 ? setImmediate(later, turns - 1) : main();
        function main() {
          console.log('started');
          check((source) => source.map((x) => work(x)).collect(), items.map((x) => x + 1));
        }
        later(20);`,
      'main.mjs': '',
    });
    expect(printed).toEqual(['started']);
    expect(runs).toMatchObject([{ isSame: true }]);
  });

  test('is copied, where that is possible', async () => {
    const { folder } = await expectThreads({
      ...working(
        `import { appendFileSync } from 'node:fs'; appendFileSync('started', 'once');`,
        'return x * 2;',
      ),
      'main.mjs': COMPARE,
    });
    expect(readFileSync(join(folder, 'started'), 'utf8')).toBe('once');
  });
});

describe.each(['mixed', 'offload'])('an instance that a framework made (%s)', (mode) => {
  test('is used on workers, and the framework is not started there', async () => {
    const files = {
      'dep/index.js': `const options = new WeakMap();
        exports.Parser = class { constructor(by) { options.set(this, { by }); } run(x) { return x * options.get(this).by; } };
        exports.start = (Service) => { console.log('started'); return { at: Date.now(), service: new Service() }; };`,
      'index.mjs': `import { Parser } from 'dep'; import { createServer } from 'node:net';
        export class Service {
          parser = new Parser(3);
          server = createServer();
          #offset = 1;
          all(source) { return source.mapAsync(async (x) => (slow(), this.parser.run(x) + this.#offset)).collect(); }
        }`,
      'main.mjs': `import { start } from 'dep'; const { service } = start(tool.Service);
        await check((source) => service.all(source), items.map((x) => x * 3 + 1));`,
    };
    expect((await expectThreads(files, { mode })).printed).toEqual(['started']);
  });
});
