// Programs that are meant to get past the checks, and programs that must keep their threads.
import { hidden, inLargeLibrary, largeLibrary, listed } from './program.js';
import { unrepeated } from './unrepeated.js';

/** A table that most items fill, and that a few look into for an earlier item's entry. */
const readSeldom = (table, read, write) => ({
  code: `const known = ${table};
    function step(x) { const key = 'v' + (x > 200 && x % 20 === 0 ? x - 15 : x);
      if (x > 200 && x % 20 === 0) return ${read};
      ${write}; return 'ok'; }`,
  step: hidden('step'),
});

/** The loop runs each `item` only after the body has had the one before it. */
const withBody = (item, body) => ({
  loop: `(() => { const out = []; for (const x of items) { const y = (${item})(x); ${body} } return out; })()`,
  run: `(async () => { const out = []; for await (const y of source.map(${item})) { ${body} } return out; })()`,
});

const fromGenerator = (code, step) => ({
  code: `import { par } from 'pariter'; ${code}`,
  step,
  terminal: {
    loop: 'Array.from(rows(), STEP)',
    run: 'par(rows()).onReport(onReport).map(STEP).collect()',
  },
});

const MAY_STAY = {
  "a package's count, after an offloaded run of the same callback": {
    library:
      'let calls = 0; exports.step = (x) => (x > 200 && calls++, x); exports.read = () => calls;',
    step: 'library.step(x)',
    state: 'library.read()',
    terminal: {
      loop: 'items.map(STEP)',
      run: 'source.take(1).map(STEP).offload().count().then(() => source.map(STEP).collect())',
    },
  },
  'set-up in a handler, to a field that is named like a cache': {
    library: `exports.memo = { rates: [] };
      exports.rate = (x) => (x > 200 ? x * exports.memo.rates.length : 0);`,
    code: `import { EventEmitter } from 'node:events';
      const events = new EventEmitter(); events.on('rate', (rate) => { library.memo.rates.push(rate); }); events.emit('rate', 2);`,
    step: 'library.rate(x)',
  },
  'a Map that few items read': readSeldom('new Map()', 'known.get(key)', 'known.set(key, x)'),
  'a Set that few items read': readSeldom('new Set()', 'known.has(key)', 'known.add(key)'),
  'a record that few items read': readSeldom('{}', 'known[key]', 'known[key] = x'),
  'a record without a prototype that few items read': readSeldom(
    'Object.create(null)',
    'key in known',
    'known[key] = x',
  ),
  'the tail that one item leaves in scratch space': {
    code: `const bytes = new Uint8Array(16);
      function hash(x) { const text = String(x).padStart(8) + (x === 330 ? 'long' : '');
        for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
        return bytes.reduce((sum, byte) => (sum * 31 + byte) | 0); }`,
    step: 'hash(x)',
  },
  "a Set that the loop's body fills": {
    code: 'const seen = new Set();',
    terminal: withBody('STEP', 'if (y >= 0) { seen.add(y); out.push(y); }'),
    step: 'seen.has(x % 300) ? -1 : x % 300',
  },
  "a Set that the loop's body fills, behind a second segment": {
    code: 'const seen = new Set();',
    terminal: {
      ...withBody('STEP', 'if (y >= 0) { seen.add(y); out.push(y); }'),
      run: `(async () => { const out = [];
        for await (const [, y] of source.map(STEP).filter((y) => y >= 0).enumerate()) { seen.add(y); out.push(y); }
        return out; })()`,
    },
    step: 'seen.has(x >> 1) ? -1 : x >> 1',
  },
  'a member that a step of reduce sets': {
    code: `const best = { score: -1 };
      const keep = (all, score) => { if (score >= 0) all.push((best.score = score)); return all; };`,
    step: '(x * 7) % 401 > best.score ? (x * 7) % 401 : -1',
    terminal: {
      loop: 'items.reduce((all, x) => keep(all, (STEP)(x)), [])',
      run: 'source.map(STEP).reduce(keep, [])',
    },
  },
  'a member that the generator sets': fromGenerator(
    `const at = { section: '' }; function* rows() { for (const n of numbers) { if (n % 100 === 0) at.section = 's' + n; yield n; } }`,
    'at.section + x',
  ),
  'a variable that the generator sets': fromGenerator(
    `let section = ''; function* rows() { for (const n of numbers) { if (n % 100 === 0) section = 's' + n; yield n; } }`,
    'section + x',
  ),
  'a getter that only late items have': {
    items: `numbers.map((n) => (n < 200 ? { count: 1, total: 10 } : { count: 1, get total() { return this.count * 10; } }))`,
    step: '((x.count = 2), x.total)',
  },
  'properties that items put on their buffers': {
    items: 'numbers.map((n) => Buffer.alloc(8, n))',
    step: 'void (x.sum = x[0] + 1)',
    state: 'items.map(({ sum }) => sum)',
  },
  'a captured typed array with a property': {
    code: 'const pixels = Object.assign(new Uint8Array(4096).fill(3), { width: 64 });',
    step: 'pixels[x] * pixels.width',
  },
  'a console method that the program has replaced': {
    code: `const [lines, warn] = [[], console.warn];
      const capturing = async (run) => { console.warn = (line) => lines.push(line); try { return await run(); } finally { console.warn = warn; } };`,
    step: 'x > 200 && console.warn(x) > 0',
    terminal: {
      loop: 'await capturing(() => items.map(STEP))',
      run: 'capturing(() => source.map(STEP).collect())',
    },
    state: 'lines',
  },
  'messages on a diagnostics channel': {
    code: `import { channel, subscribe } from 'node:diagnostics_channel';
      const [name, heard] = [String(Math.random()), []]; subscribe(name, (x) => heard.push(x));`,
    step: 'x > 200 && channel(name).publish(x)',
    state: 'heard',
  },
  'marks on the timeline': {
    code: 'const name = String(Math.random());',
    step: 'void performance.mark(name)',
    state: 'performance.getEntriesByName(name).length',
  },
  'interned objects that late items store': {
    code: `const pool = new Map();
      function unit(name) { if (!pool.has(name)) pool.set(name, { name }); return pool.get(name); }`,
    items: 'numbers.map((n) => ({ n }))',
    step: `void (x.n > 200 && (x.unit = unit('u' + (x.n % 3))))`,
    state: 'new Set(items.map((row) => row.unit)).size',
  },
  'a URL to which one item adds a parameter': {
    code: `const url = new URL('https://example.com/');
      function link(x) { url.searchParams.set('page', x); if (x === 430) url.searchParams.set('old', 1); return url.href; }`,
    step: 'link(x)',
  },
  'items that hold a proxy': {
    items:
      'numbers.map((n) => ({ counts: new Proxy({ a: n }, { get: (all, key) => all[key] ?? 0 }) }))',
    step: 'x.counts.a + x.counts.b',
  },
  'results that are proxies': {
    step: `new Proxy({ x }, { get: (all, key) => (key === 'other' ? 'none' : all[key]) })`,
    after: 'results.map((each) => each.other)',
  },
  'results with a getter': {
    step: '({ n: x, get twice() { return 2 * this.n; } })',
    after: 'results.map((each) => (each.n++, each.twice))',
  },
  'an entry that an item registers in a large package': {
    library: `${largeLibrary('const parts = {};', `return parts['p' + (x - 150)] ?? 'none';`)}
      exports.register = (name, text) => { parts[name] = text; };`,
    code: `function render(x) { if (x > 200 && x % 10 === 0) library.register('p' + x, 't' + x); return library.step(x); }`,
    step: 'render(x)',
  },
  'a variable of the environment that an item sets': {
    code: `const key = \`STAGE_\${Math.random()}\`;
      function stage(x) { if (x === 300) process.env[key] = 'late'; return process.env[key] ?? 'early'; }`,
    step: 'stage(x)',
  },
  "a count in an array's named property": {
    code: 'const list = Object.assign([1, 2], { uses: 0 }); const use = (all, x) => (x > 300 ? ++all.uses : 0);',
    step: '[use].pop()(list, x)',
    state: 'list.uses',
  },
  'the step from the last item, beside a look at the clock': {
    library: `let last = 0; exports.gap = (x) => { const gap = x - last; last = x; return Date.now() > 0 && gap; };`,
    step: 'library.gap(x)',
  },
  'events for a listener': {
    code: `import { EventEmitter } from 'node:events';
      const [events, heard] = [new EventEmitter(), []]; events.on('item', (x) => heard.push(x));`,
    step: `events.emit('item', x)`,
    state: 'heard',
  },
  "a large package's count": inLargeLibrary('let calls = 0;', 'calls++; return x;', 'calls'),
  "a large package's ids, drawn seldom": inLargeLibrary(
    'let last = 0;',
    'return x > 200 && x % 41 === 0 ? ++last : 0;',
  ),
  "a large package's list of warnings": inLargeLibrary(
    'const log = { warnings: [] };',
    'if (x > 150 && x % 37 === 0) log.warnings.push(x); return x;',
    'log',
  ),
  "a large package's slugs": inLargeLibrary(
    'const seen = {};',
    `const t = 't' + (x % 400); if (t in seen) return t + '-' + ++seen[t]; seen[t] = 0; return t;`,
  ),
  "a large package's set of what it has seen": inLargeLibrary(
    'const seen = new Set();',
    'return seen.size < seen.add(x % 400).size;',
  ),
  "a large package's mode, which one item switches": inLargeLibrary(
    'let isStrict = false;',
    'if (x === 333) isStrict = true; return isStrict && x > 500;',
  ),
  "a large package's setting, which one item changes": inLargeLibrary(
    'const settings = { digits: 3 };',
    'if (x === 333) settings.digits = 1; return x > 500 ? (x / 7).toFixed(settings.digits) : x;',
  ),
  "a large package's setting, which few items read": {
    library: `${largeLibrary(`let unit = 'm';`, 'return x > 300 && x % 7 === 0 ? x + unit : x;')}
      exports.swap = (to) => { const old = unit; unit = to; return old; };`,
    code: `function prepare() { const old = library.swap('km'); return old; } const before = prepare();`,
    step: 'library.step(x)',
  },
  'slugs by a record': {
    code: `const seen = {}; const slug = (t) => { if (t in seen) return t + '-' + ++seen[t]; seen[t] = 0; return t; };`,
    step: `slug('t' + (x % 250))`,
    state: 'seen',
  },
  "a package's slugger": {
    library: `exports.Slugger = class { counts = new Map();
      slug(t) { const n = this.counts.get(t) ?? 0; this.counts.set(t, n + 1); return n ? t + n : t; } };`,
    code: 'const slugger = new library.Slugger();',
    step: `slugger.slug('t' + (x % 400))`,
  },
  'the first spelling wins': {
    code: `const names = new Map();
      const canonical = (name) => { const key = name.toLowerCase(); if (!names.has(key)) names.set(key, name); return names.get(key); };`,
    step: `canonical((x < 350 ? 'Name' : 'NAME') + (x % 300))`,
    state: '[...names]',
  },
  'a stock that runs out': {
    code: `const stock = new Map([['a', 420]]);
      function reserve(id) { const left = stock.get(id); if (left === 0) return false; stock.set(id, left - 1); return true; }`,
    step: `reserve('a')`,
    state: '[...stock]',
  },
  'a stock in a large table': {
    code: `const rows = Array.from({ length: 20000 }, (_, id) => ({ id, left: 1 }));
      const take = (x) => { let row = rows[0]; row = rows[19000 + (x % 50)]; return x > 300 && row.left-- > 0; };`,
    step: hidden('take'),
    state: 'rows.slice(19000, 19050)',
  },
  'a heading for each group': {
    code: `let current; function heading(group) { const isNew = group !== current; current = group; return isNew; }`,
    step: 'heading(Math.floor(x / 170))',
    state: 'current',
  },
  'a ring of three': {
    code: `const ring = [0, 0, 0]; let at = 0;
      function smooth(x) { ring[at] = x; at = (at + 1) % 3; return ring[0] + ring[1] + ring[2]; }`,
    step: 'smooth(x)',
    state: 'ring',
  },
  'a table that is built from its earlier rows': {
    code: `const bits = new Uint8Array(600); function count(x) { bits[x] = bits[x >> 1] + (x & 1); return bits[x]; }`,
    step: 'count(x)',
    state: 'bits',
  },
  'a mode that one item switches': {
    library: `let isStrict = false; exports.line = (x) => { if (x === 333) isStrict = true; return isStrict && x > 500; };`,
    step: 'library.line(x)',
  },
  'the first error': {
    code: `const report = { first: undefined }; const note = (x) => { if (x > 200 && x % 83 === 0) report.first ??= x; return x; };`,
    step: hidden('note'),
    state: 'report',
  },
  "a package's seeded generator": {
    library: `exports.create = (seed) => () => (seed = (seed * 16807) % 2147483647);`,
    code: 'const draw = library.create(7);',
    step: 'x % 90 === 89 ? draw() : 0',
  },
  "a package's ids, drawn seldom": {
    library: `let last = 0; exports.id = (prefix) => prefix + ++last;`,
    step: `x % 71 === 70 ? library.id('n' + x) : ''`,
    state: `library.id('')`,
  },
  'a private counter in a package': {
    library: `exports.meter = new (class { #n = 0; add(by) { return (this.#n += by); } })();`,
    step: 'x > 250 && x % 40 === 0 ? library.meter.add(x) : 0',
    state: 'library.meter.add(0)',
  },
  'a static counter': {
    code: `class Token { static made = 0; constructor() { this.id = [Token].pop().made++; } }`,
    step: 'new Token().id',
    state: 'Token.made',
  },
  'a count under a symbol': {
    code: `const KEY = Symbol.for('hits'); const stats = { [KEY]: 0 }; const hit = (x) => { if (x % 50 === 49) stats[KEY]++; return x; };`,
    step: hidden('hit'),
    state: 'stats[KEY]',
  },
  'a getter that counts': {
    code: `let reads = 0; const config = { get rate() { reads++; return 2; } };`,
    step: 'x * config.rate',
    state: 'reads',
  },
  'a proxy that records': {
    code: `const used = new Set(); const words = new Proxy({}, { get: (_, key) => (used.add(key), key.length) });`,
    step: `words['w' + (x % 333)]`,
    state: '[...used]',
  },
  'a field named memo': {
    code: 'const shared = { memo: 0 };',
    library: 'exports.touch = (row) => ++row.owner.memo;',
    items: 'numbers.map((n) => ({ n, owner: shared }))',
    step: 'library.touch(x)',
    state: 'shared',
  },
  'a function named for seeds': {
    library: `let line = 0; exports.parseSeedRow = (x) => x + ':' + line++;`,
    step: 'library.parseSeedRow(x)',
  },
  'a package that changes captured data': {
    library: 'exports.tally = (table, key) => (table[key] = (table[key] ?? 0) + 1);',
    code: 'const totals = {};',
    step: 'library.tally(totals, x % 9)',
    state: 'totals',
  },
  'set-up whose result is used': {
    library: `let unit = 'm'; exports.setUnit = (to) => { const old = unit; unit = to; return old; };
      exports.show = (x) => (x % 100 === 99 ? x + unit : x);`,
    code: `function start() { const old = library.setUnit('km'); return old; } const before = start();`,
    step: 'library.show(x)',
  },
  'a least recently used cache': {
    code: `const recent = new Map();
      function square(k) { const v = recent.get(k) ?? k * k; recent.delete(k); recent.set(k, v);
        if (recent.size > 8) recent.delete(recent.keys().next().value); return v; }`,
    step: hidden('square', '(x * 7) % 23'),
    state: '[...recent]',
  },
  'a counter beside a search that ends early': {
    code: `let tries = 0; const test = (x) => { if (x % 60 === 59) tries++; return x === 444; };`,
    step: hidden('test'),
    terminal: { loop: 'items.find(STEP)', run: 'source.find(STEP)' },
    state: 'tries',
  },
  'an error that only stale state causes': {
    code: `const known = new Set(); const use = (x) => { if (x === 200) known.add('f'); if (x > 200 && !known.has('f')) throw new Error('unknown'); return x; };`,
    step: hidden('use'),
    state: '[...known]',
  },
  'a counter and a write to each item': {
    code: `let count = 0; const mark = (row) => { row.hits++; if (row.n > 300 && row.n % 37 === 0) row.rank = ++count; };`,
    items: 'numbers.map((n) => ({ n, hits: 0 }))',
    step: hidden('mark'),
    state: 'items',
  },
  "an item's own getter": {
    items: 'numbers.map((n) => ({ n, get twice() { return 2 * this.n; } }))',
    step: '(x.n++, x.twice)',
  },
  'a counter in async steps': {
    library: `let last = 0; exports.next = () => ++last;`,
    step: 'Promise.resolve(library.next(x))',
    terminal: {
      loop: 'await Promise.all(items.map(STEP))',
      run: 'source.mapAsync(STEP).collect()',
    },
  },
  'a global that an item makes': {
    code: `function audit(x) { if (x > 200 && x % 50 === 0) (globalThis.auditLog ??= []).push(x); return x; }
      const take = () => { const log = globalThis.auditLog; delete globalThis.auditLog; return log; };`,
    step: 'audit(x)',
    after: 'take()',
  },
  'a global that a package makes': {
    library: `exports.key = Symbol.for('library.count');
      exports.note = (x) => x > 200 && x % 20 === 0 ? (global[exports.key] = (global[exports.key] ?? 0) + 1) : 0;`,
    step: 'library.note(x)',
    after: '[results, globalThis[library.key], delete globalThis[library.key]]',
  },
  'a source that gives one object again': {
    items: '{ *[Symbol.iterator]() { const row = { n: 0 }; for (row.n of numbers) yield row; } }',
    step: 'x.n',
  },
  'a source that fills one buffer again': {
    items: `{ *[Symbol.iterator]() { const buffer = Buffer.alloc(8);
      for (const n of numbers) yield buffer.subarray(0, buffer.write(String(n))); } }`,
    step: 'String(x)',
  },
  'a source that wraps one list again': {
    items: `{ *[Symbol.iterator]() { const path = [];
      for (const n of numbers) { path.length = n % 4; path.push(n); yield { n, path }; } } }`,
    step: 'x.path.join()',
  },
  'an async source that gives one object again': {
    items:
      '{ async *[Symbol.asyncIterator]() { const row = [0]; for (row[0] of numbers) yield row; } }',
    step: 'x[0]',
    terminal: {
      loop: 'await (async (all) => { for await (const x of items) all.push((STEP)(x)); return all; })([])',
    },
  },
  'a cache whose hits move their keys': {
    code: `class Recent { #map = new Map();
        get(key, make) { const value = this.#map.get(key) ?? make(key); this.#map.delete(key); this.#map.set(key, value); return value; }
        get keys() { return [...this.#map.keys()]; } }
      const recent = new Recent();`,
    step: 'recent.get(x % 7 === 6 ? x - 2 : x, (key) => key * 2)',
    state: 'recent.keys',
  },
  'a large cache whose hits move their keys': {
    code: `const recent = new Map(numbers.map((n) => [-n, n]));
      function get(key) { const value = recent.get(key) ?? key * 2; recent.delete(key); recent.set(key, value); return value; }`,
    step: hidden('get', 'x > 300 && x % 40 === 0 ? x - 1 : x'),
    state: '[...recent.keys()]',
  },
  'ids from a generator, drawn seldom': {
    isLong: true,
    code: 'const ids = (function* () { for (let id = 1; ; id++) yield id; })();',
    step: 'x > 250 && x % 9 === 0 ? ids.next().value : 0',
  },
  "ids from a package's generator": {
    library: `const ids = (function* () { for (let id = 1; ; id++) yield id; })();
      exports.id = (x) => (x > 250 && x % 9 === 0 ? ids.next().value : 0);`,
    step: 'library.id(x)',
  },
  'names from an iterator of a list': {
    isLong: true,
    code: 'const names = numbers.values();',
    step: 'x > 250 && x % 9 === 0 ? names.next().value : 0',
  },
  'results that a table has interned': {
    code: `const tags = new Map();
      function tag(name) { if (!tags.has(name)) tags.set(name, { name }); return tags.get(name); }`,
    step: `({ x, tag: tag('t' + (x % 170)) })`,
    after: '[results, new Set(results.map(({ tag }) => tag)).size]',
  },
  'results that share a part of what is made once': {
    code: `let styles; const style = (x) => (x > 200 ? (styles ??= { plain: { bold: false } }).plain : null);`,
    step: 'style(x)',
    after: 'new Set(results).size',
  },
  'a set in which a few items find themselves': {
    code: `const seen = new Set();
      function isNew(key) { if (seen.has(key)) return false; seen.add(key); return true; }`,
    step: 'isNew(x > 200 && x % 61 === 0 ? x - 150 : x)',
  },
  'a weak table that a plugin fills': {
    library: `const overrides = new WeakMap(); const types = (exports.types = [{}, {}]);
      exports.override = (type, value) => void overrides.set(type, value);
      exports.render = (x) => overrides.get(types[Number(x > 200 && x % 9 === 0)]) ?? 'plain';`,
    files: {
      'plugin.mjs': `import library from 'library'; export default () => ['override'].forEach((name) => library[name](library.types[1], 'special'));`,
    },
    code: `(await import('./plug' + 'in.mjs')).default();`,
    step: 'library.render(x)',
  },
  'a weak table that has entries for some items': {
    code: `const rows = numbers.map((n) => ({ n })); const prices = new WeakMap();
      for (const row of rows) if (row.n > 200 && row.n % 9 === 0) prices.set(row, -1);
      function price(row) { if (!prices.has(row)) prices.set(row, row.n); return prices.get(row); }`,
    items: 'rows',
    step: 'price(x)',
  },
  'a weak table that items fill for the program': {
    code: `const marks = new WeakMap(); function mark(row) { if (marks.get(row) === undefined) marks.set(row, row.n); return 1; }`,
    items: 'numbers.map((n) => ({ n }))',
    step: 'mark(x)',
    state: 'items.map((row) => marks.get(row))',
  },
  'a decoder that streams': {
    code: `const decoder = new TextDecoder(); const bytes = Buffer.from('a'.repeat(250) + 'é€'.repeat(70));`,
    step: 'decoder.decode(bytes.subarray(x, x + 1), { stream: true })',
  },
};

const KINDS = `const Kind = (exports.Kind = { USUAL: { name: 'usual' }, RARE: { name: 'rare' } });
  exports.kindOf = (x) => (x > 200 && x % 9 === 0 ? Kind.RARE : Kind.USUAL);
  exports.isRare = (kind) => kind === Kind.RARE;`;

const KEEPS_THREADS = {
  'frozen and sealed results': {
    step: 'Object.freeze({ x, parts: Object.seal([x]), more: Object.preventExtensions({ x }) })',
    after: `results.map((each) => [each, each.parts, each.more].map((part) =>
      [Object.isFrozen(part), Object.isSealed(part), Object.isExtensible(part)]))`,
  },
  'items of which some are frozen': {
    items: 'numbers.map((n) => (n % 7 === 6 ? Object.freeze({ n }) : { n }))',
    step: 'Object.isFrozen(x)',
  },
  'scratch space of which items use more or less': {
    code: `const row = new Int32Array(64);
      function sum(x) { const size = 1 + (x % 50); let total = 0;
        for (let at = 0; at < size; at++) row[at] = at * x;
        for (let at = 0; at < size; at++) total += row[at];
        return total; }`,
    step: 'sum(x)',
  },
  "a loop's body that changes only what no callback reads": {
    code: 'const job = { factor: 3, done: 0, log: [] };',
    terminal: withBody('STEP', 'job.done++; job.log.push(y); out.push(y);'),
    step: 'x * job.factor',
  },
  "a generator's own count": fromGenerator(
    'let x = 0; const sizes = [1, 2]; function* rows() { for (x = 0; x < numbers.length; ) yield x++; }',
    'x * sizes[x % 2]',
  ),
  'a total that is keyed by what items share': {
    code: `const teams = [{ name: 'a' }, { name: 'b' }, { name: 'c' }];
      const add = (all, team, n) => all.set(team, (all.get(team) ?? 0) + n);
      const count = (all, game) => add(all, game.team, spin(game.n) & 7);`,
    items: 'numbers.map((n) => ({ n, team: teams[n % 3] }))',
    terminal: {
      loop: 'items.reduce(count, new Map())',
      run: 'source.fold(() => new Map(), count, (a, b) => (b.forEach((n, team) => add(a, team, n)), a))',
    },
    after: '[results.size, results.get(teams[0])]',
  },
  'keys of a sort that items keep': {
    items: 'numbers.map((n) => ({ n }))',
    step: '(x.key ??= -x.n)',
    terminal: {
      loop: '(items.forEach(STEP), items.sort((a, b) => a.key - b.key))',
      run: 'parSlice(items).onReport(onReport).sortByKey(STEP)',
    },
  },
  'items that get another class, and hide a property': {
    code: 'class Draft { secret = 1; } class Final extends Draft {}',
    items: 'numbers.map(() => new Draft())',
    step: `void Object.setPrototypeOf(Object.defineProperty(x, 'secret', { enumerable: false }), Final.prototype)`,
    state: 'items.map((each) => [each instanceof Final, JSON.stringify(each), each.secret])',
  },
  "a package's generator function": {
    library: `function* upTo(n) { while (n > 0) yield n--; } exports.count = (n) => [...upTo(n)].length;`,
    step: 'library.count(x % 9)',
  },
  "a large package's ids, which no result shows": {
    ...inLargeLibrary('let last = 0;', 'const node = { id: ++last, x }; return node.x;'),
    isLong: true,
  },
  "a large package's value, which is made late": {
    ...inLargeLibrary(
      'let table, isMade = false;',
      'if (x > 300 && !isMade) { table = [1, 2]; isMade = true; } return x > 300 ? table[x % 2] : 0;',
    ),
    isLong: true,
  },
  "a large package's cache, with its size": {
    ...inLargeLibrary(
      'const cache = new (class { size = 0; entries = {}; })();',
      `const key = 'k' + x; if (!(key in cache.entries)) { cache.entries[key] = { x }; cache.size++; } return cache.entries[key].x;`,
    ),
    isLong: true,
  },
  "a large package's last answer, and its cursor": {
    ...inLargeLibrary(
      `let lastKey = '', last, at = 0;`,
      `if (lastKey !== 'k' + x) [lastKey, last] = ['k' + x, [x]]; for (at = last[0]; at % 7; ) at++; return at;`,
    ),
    isLong: true,
  },
  "a large package's constants in the results": {
    ...inLargeLibrary(
      `const kinds = (exports.kinds = { odd: { name: 'odd' }, even: { name: 'even' } });`,
      'return x % 2 ? kinds.odd : kinds.even;',
    ),
    after: 'results.map((kind) => kind === library.kinds.odd)',
    isLong: true,
  },
  "a comparison with a package's constant": {
    library: KINDS,
    step: 'library.kindOf(x) === library.Kind.RARE',
  },
  "a captured set of a package's constants": {
    library: KINDS,
    code: 'const wanted = new Set([library.Kind.RARE]);',
    step: 'wanted.has(library.kindOf(x))',
  },
  "results that are a package's constants": {
    library: KINDS,
    step: 'library.kindOf(x)',
    after: 'results.map(library.isRare)',
  },
  "items that hold a package's constants": {
    library: KINDS,
    items: 'numbers.map((n) => ({ kind: library.kindOf(n) }))',
    step: 'library.isRare(x.kind)',
  },
  'a fold that adds to the first item of each group, beside a memo': {
    code: `const names = {}; const nameOf = ({ n }) => (names[n % 5] ??= 'group ' + (n % 5));
      const add = (groups, name, row) => ((groups[name] ? (groups[name].total += row.total) : (groups[name] = row)), groups);`,
    items: 'numbers.map((n) => ({ n, total: n }))',
    terminal: {
      loop: 'items.reduce((groups, row) => add(groups, nameOf(row), row), {})',
      run: `source.fold(() => ({}), (groups, row) => (spin(1) === 1 ? groups : add(groups, nameOf(row), row)),
        (a, b) => Object.entries(b).reduce((groups, [name, row]) => add(groups, name, row), a))`,
    },
  },
  'results that hold their items': {
    items: 'numbers.map((n) => ({ n }))',
    step: '({ row: x, twice: x.n * 2 })',
    after: 'results.map(({ row }, at) => row === items[at])',
  },
  'results that hold parts of their items': {
    code: 'const teams = [{ id: 0 }, { id: 1 }];',
    items: 'numbers.map((n) => ({ n, team: teams[n % 2] }))',
    step: 'x.team',
    after: 'results.map((team) => teams.indexOf(team))',
  },
  'a cache that the program reads afterwards': {
    code: `const cache = {}; const hash = (path) => (cache[path] ??= path.length * 31);`,
    step: `hash('src/' + x)`,
    state: 'Object.entries(cache)',
  },
  'a recursive memo with its first entries': {
    code: `const steps = new Map([[1, 0]]);
      function collatz(n) { if (!steps.has(n)) steps.set(n, 1 + collatz(n % 2 ? 3 * n + 1 : n / 2)); return steps.get(n); }`,
    step: 'collatz(x + 1)',
    state: 'steps',
  },
  'an index of the items themselves': {
    library:
      'exports.once = (table, row) => table.get(row.id) ?? table.set(row.id, row).get(row.id);',
    code: 'const byId = new Map();',
    items: 'numbers.map((id) => ({ id }))',
    step: 'library.once(byId, x).id',
    state: 'items.every((row) => byId.get(row.id) === row)',
  },
  'a generator that is seeded for each item': {
    isLong: true,
    library: `let state = 1; const next = () => (state = (state * 16807) % 2147483647);
      exports.roll = (x) => { state = x + 1; return (next() % 6) + (next() % 6); };
      exports.state = () => state;`,
    step: 'library.roll(x)',
    state: 'library.state()',
  },
  "a package's scratch rows": {
    library: `const row = []; exports.sum = (n) => { for (let i = 0; i <= n; i++) row[i] = i + (i ? row[i - 1] : 0); return row[n]; };`,
    step: 'library.sum(x % 13)',
  },
  "a package's pool of random bytes": {
    isLong: true,
    library: `let pool, at = 0; exports.id = () => {
      if (!pool || at === pool.length) { require('node:crypto').randomFillSync((pool ??= Buffer.alloc(512))); at = 0; }
      return pool.toString('hex', at, (at += 8)); };`,
    step: 'library.id(x)',
    after: 'new Set(results).size',
  },
  'an enum of objects in the items': {
    code: `const Plan = { FREE: { name: 'free' }, PRO: { name: 'pro' } };`,
    items: 'numbers.map((n) => ({ plan: n % 3 ? Plan.FREE : Plan.PRO }))',
    step: 'x.plan === Plan.PRO',
  },
  'a map whose keys are in the items': {
    code: `const customers = numbers.slice(0, 20).map((id) => ({ id })); const discounts = new Map(customers.map((c) => [c, c.id]));`,
    items: 'numbers.map((n) => ({ customer: customers[n % 20] }))',
    step: 'discounts.get(x.customer)',
  },
  'results that are captured objects': {
    code: `const categories = [{ most: 100 }, { most: 300 }, { most: 600 }];`,
    step: 'categories.find(({ most }) => x < most)',
    after: 'results.map((category) => categories.indexOf(category))',
  },
  'a package that changes its item': {
    library: 'exports.price = (row) => (row.total = row.n * 2);',
    items: 'numbers.map((n) => ({ n }))',
    step: '1 + library.price(x)',
    state: 'items',
  },
  "a class's getter that fills a field": {
    code: 'class Row { constructor(n) { this.n = n; } get label() { return (this.kept ??= `row ${this.n}`); } }',
    items: 'numbers.map((n) => new Row(n))',
    step: 'x.label',
    state: 'items.map(({ kept }) => kept)',
  },
  'a write to an item through a variable that moves': {
    code: `function markLast(node) { while (node.next) node = node.next; node.isLast = true; return 1; }`,
    items: 'numbers.map((n) => ({ n, next: { n } }))',
    step: 'markLast(x)',
    state: 'items',
  },
};

export const written = [...listed(MAY_STAY, false), ...listed(KEEPS_THREADS, true), ...unrepeated];
