// Programs with state, in each kind of run that cannot repeat an item.
import { hidden, inLargeLibrary, listed } from './program.js';

/** Each makes such a run of a program. Its steps give numbers or strings. */
const RUNS = {
  using: (given) => ({
    ...given,
    terminal: { run: 'source.using(() => 0).map((x, own) => (STEP)(x + own)).collect()' },
  }),
  mapInPlace: (given) => ({
    ...given,
    terminal: { run: 'parSlice(items).onReport(onReport).mapInPlace(STEP).then(() => items)' },
  }),
  'shared memory': (given) => ({
    ...given,
    code: `const visits = { of: sharedArray(Int32Array, numbers.length) }; const visit = (all, x) => all.of[x]++;
      ${given.code ?? ''}`,
    step: `(visit(visits, x), ${given.step})`,
    state: `[${given.state ?? 0}, [...visits.of]]`,
  }),
  onCaller: (given) => ({
    ...given,
    code: `const never = onCaller(() => {}); ${given.code ?? ''}`,
    step: `(x < 0 && never(), ${given.step})`,
  }),
};

const SLUGS = `const seen = {};
  function slug(x) { const t = 't' + (x % 400); if (t in seen) return t + '-' + ++seen[t]; seen[t] = 0; return t; }`;
const GAP = 'let last = 0; function gap(x) { const step = x - last; last = x; return step; }';

const MAY_STAY = {
  "a helper's slugs": { code: SLUGS, step: 'slug(x)' },
  "a package's slugs": { library: `${SLUGS} exports.slug = slug;`, step: 'library.slug(x)' },
  "an instance's slugs": {
    library: `exports.Slugger = class { seen = new Set(); slug(t) { while (this.seen.has(t)) t += '-'; this.seen.add(t); return t; } };`,
    code: 'const slugger = new library.Slugger();',
    step: `slugger.slug('t' + (x % 400))`,
  },
  "a package's step from the last item": {
    library: `${GAP} exports.gap = gap;`,
    step: 'library.gap(x)',
  },
  'a step from the last item, in a hidden call': { code: GAP, step: hidden('gap') },
  'a mode that a late item switches': {
    code: `let mode = 'a'; function tag(x) { if (x === 400) mode = 'b'; return mode; }`,
    step: 'tag(x)',
  },
  'a stock in a list': {
    code: 'const stock = [150, 90]; const sell = (x) => (stock[x % 2] > 0 ? stock[x % 2]-- : 0);',
    step: 'sell(x)',
    state: 'stock',
  },
  'a memo that the program reads': {
    code: 'const cache = {}; function square(k) { cache[k] ??= k * k; return cache[k]; }',
    step: 'square(`${x}`)',
    state: 'cache',
  },
  'a set that is made on first use': {
    code: 'let seen; function isNew(k) { if (!seen) seen = new Set(); return seen.size < seen.add(k).size; }',
    step: '(x > 250 && isNew(x % 100) ? 1 : 0)',
  },
  'a table that `??=` makes': {
    code: `let first; function spell(k, x) { first ??= new Map(); if (!first.has(k)) first.set(k, x); return first.get(k); }`,
    step: 'spell(x % 400, x)',
  },
  "a large package's count": inLargeLibrary('let calls = 0;', 'calls++; return x;', 'calls'),
  'set-up that another package does': {
    library: `let unit = 'm'; exports.setUnit = (to) => { unit = to; }; exports.show = (x) => x + unit;`,
    files: {
      'node_modules/metric/index.js': `exports.start = () => (require('library').setUnit('km'), true);`,
    },
    code: `import metric from 'metric'; const hasStarted = (() => metric.start())();`,
    step: 'library.show(x)',
  },
};

const KEEPS_THREADS = {
  'a row of scratch space that grows': {
    code: `let row = new Float64Array(2);
      function total(n) { if (row.length < n) row = new Float64Array(n); for (let i = 0; i < n; i++) row[i] = i;
        let sum = 0; for (let i = 0; i < n; i++) sum += row[i]; return sum; }`,
    step: 'total(x % 50)',
  },
  "a parser's position": {
    code: `let text, at; const digit = () => Number(text[at++]);
      function digitSum(given) { text = given; at = 0; let sum = 0; while (at < text.length) sum += digit(); return sum; }`,
    step: 'digitSum(`${x}`)',
  },
  'a table that is made on first use': {
    code: 'let table; function square(k) { if (!table) { table = []; for (let n = 0; n < 3; n++) table[n] = n * n; } return table[k]; }',
    step: 'square(x % 3)',
  },
  'a list that one helper fills and another reads': {
    code: `const pair = [0, 0], fill = (at, x) => { pair[at] = x; }, total = () => pair[0] + pair[1];
      function twice(x) { for (let at = 0; at < 2; at++) { fill(at, x); } return total(); }`,
    step: 'twice(x)',
  },
  'a package that only reads its settings': {
    library: `let unit = 'm'; exports.setUnit = (to) => { unit = to; }; exports.show = (x) => x + unit;`,
    code: `library.setUnit('km');`,
    isLong: true,
    step: 'library.show(x)',
  },
};

const inEveryRun = (programs) =>
  Object.fromEntries(
    Object.entries(RUNS).flatMap(([kind, change]) =>
      Object.entries(programs).map(([label, given]) => [`${label}, with ${kind}`, change(given)]),
    ),
  );

export const unrepeated = [
  ...listed(inEveryRun(MAY_STAY), false),
  ...listed(inEveryRun(KEEPS_THREADS), true),
];
