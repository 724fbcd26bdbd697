// Makes programs whose callbacks have state. One seed gives the program, and another its names.

/** A seeded source of whole numbers below a limit. */
function randomSource(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (limit) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % limit;
  };
}

export const ITEMS = 600;
/** The work of one item. */
export const SPIN =
  'const spin = (h) => { for (let n = 0; n < 90000; n++) h = (Math.imul(h, 31) + n) | 0; return h; };';

/** What that gives for each item. It has no state, so all loops can share it. */
export const spinAll = () =>
  Array.from({ length: ITEMS }, new Function(`${SPIN} return (_, x) => spin(x);`)());

/** Which items touch the state. */
const TRIGGERS = {
  all: () => 'true',
  often: (pick) => `x % 3 === ${pick(3)}`,
  seldom: (pick) => `x % 97 === ${pick(97)}`,
  once: (pick) => `x === ${pick(ITEMS)}`,
  late: (pick) => `x > ${300 + pick(280)}`,
  early: (pick) => `x < ${20 + pick(300)}`,
};

/**
 * Each has declarations, the body of a function of `x`, and an expression for the final state. `$a`
 * and `$b` are names, `$when` is the trigger, and `$key` a key that many items share.
 */
const HARMFUL = {
  counter: ['let $a = 0;', 'if ($when) $a++; return x;', '$a'],
  ids: ['let $a = 0;', 'return $when ? ++$a : 0;', '$a'],
  field: ['const $a = { $b: 0 };', 'if ($when) $a.$b += x; return $a.$b;', '$a'],
  flag: ['let $a = false;', 'if ($when) $a = true; return $a;', '$a'],
  toggle: ['let $a = false;', 'if ($when) $a = !$a; return $a;', '$a'],
  largest: ['let $a = 0;', 'if ($when) $a = Math.max($a, (x * 37) % 1009); return x;', '$a'],
  previous: ['let $a = 0;', 'const d = x - $a; if ($when) $a = x; return d;', '$a'],
  last: ['let $a = "";', 'if ($when) $a = $key; return x;', '$a'],
  list: ['const $a = [];', 'if ($when) $a.push(x); return x;', '$a'],
  queue: [
    'const $a = Array.from({ length: 700 }, (_, n) => n);',
    'return $when ? $a.pop() : -1;',
    '$a.length',
  ],
  slugs: [
    'const $a = {};',
    'if (!($when)) return ""; const t = $key; if (t in $a) return t + ++$a[t]; $a[t] = 0; return t;',
    '$a',
  ],
  counts: [
    'const $a = new Map();',
    'if (!($when)) return 0; const n = $a.get($key) ?? 0; $a.set($key, n + 1); return n;',
    '[...$a]',
  ],
  unique: ['const $a = new Set();', 'return $when && $a.size < $a.add($key).size;', '[...$a]'],
  interned: [
    'const $a = new Map();',
    'if (!($when)) return -1; if (!$a.has($key)) $a.set($key, $a.size); return $a.get($key);',
    '[...$a]',
  ],
  firstWins: [
    'const $a = new Map();',
    'if (!($when)) return -1; if (!$a.has($key)) $a.set($key, x); return $a.get($key);',
    '[...$a]',
  ],
  groups: ['const $a = {};', 'if ($when) ($a[$key] ??= []).push(x); return x;', '$a'],
  stock: [
    'const $a = Array.from({ length: 400 }, (_, id) => ({ id, $b: 1 }));',
    'const row = [$a[x % 400]].pop(); if (!($when) || row.$b === 0) return false; row.$b--; return true;',
    '$a',
  ],
  histogram: ['const $a = new Int32Array(16);', 'if ($when) $a[x & 15]++; return x;', '$a'],
  halves: [
    'const $a = new Map();',
    'if ($when) $a.set(x, ($a.get(x >> 1) ?? 0) + 1); return $a.get(x);',
    '[...$a]',
  ],
  removal: [
    'const $a = new Set(Array.from({ length: 600 }, (_, n) => n));',
    'if ($when) $a.delete(x); return x;',
    '[...$a]',
  ],
  date: ['const $a = new Date(0);', 'if ($when) $a.setTime(+$a + 1); return +$a;', '+$a'],
  private: [
    'class Box { #$b = 0; next() { return ++this.#$b; } get now() { return this.#$b; } } const $a = new Box();',
    'return $when ? $a.next() : 0;',
    '$a.now',
  ],
  closure: [
    'const $a = (() => { let $b = 0; return (by) => ($b += by); })();',
    'return $when ? $a(1) : 0;',
    '$a(0)',
  ],
  search: ['const $a = /\\d/g;', 'return $when && $a.test("1234567");', '$a.lastIndex'],
};

/** State that leaves the items independent. */
const HARMLESS = {
  constant: ['const $a = { $b: [3, 1, 2] };', 'return [...$a.$b].sort()[x % 3];', '$a'],
  memo: [
    'const $a = new Map();',
    'if (!($when)) return ""; if (!$a.has($key)) $a.set($key, $key.repeat(2)); return $a.get($key);',
    '[...$a]',
  ],
  record: [
    'const $a = {};',
    'return $when ? ($a["k" + x] ??= { twice: 2 * x }).twice : 0;',
    'Object.entries($a)',
  ],
  squares: ['const $a = [];', 'return $when ? ($a[x] ??= x * x) : 0;', 'Array.from($a)'],
  lazy: ['let $a;', 'return $when ? ($a ??= [1, 2, 3])[x % 3] : 0;', '$a'],
  cursor: ['let $a = 0;', '$a = x; while ($a % 7 > 0) $a++; return $a;', '$a'],
  buffer: ['const $a = new Float64Array(4);', '$a.fill(x); $a[1]++; return $a[0] + $a[1];', '$a'],
  visited: [
    'const $a = new Set();',
    '$a.clear(); $a.add(x % 5).add(x % 7); return $a.size;',
    '[...$a]',
  ],
};

/** Where the state and its function stand. */
const PLACES = ['beside', 'module', 'package', 'commonjs package'];

/** How the callback reaches the function. All but the first hide it from a reading of the text. */
const CALLS = ['$f(x)', '[$f].pop()(x)', 'Reflect.apply($f, null, [x])', '$table[x & 1](x)'];

/** Names that have meant something to a check, and names that have not. */
const WORDS =
  'memo cache seed rng register setDefault use init scratch count total fox pear lamp'.split(' ');

/**
 * Gives the files of a program. Its `main.mjs` exports `items`, their `loop`, `run` for a pipeline of
 * those, and `read` for the state. After `warm`, workers have its package, so that even a short run uses them.
 */
export function generate(seed, nameSeed = seed) {
  const pick = randomSource(seed);
  const choose = (list) => list[pick(list.length)];
  const isHarmless = pick(3) === 0;
  const [kind, [declarations, body, state]] = choose(
    Object.entries(isHarmless ? HARMLESS : HARMFUL),
  );
  const [trigger, when] = choose(Object.entries(TRIGGERS));
  const [place, call] = [choose(PLACES), choose(CALLS)];
  const pickName = randomSource(~nameSeed);
  const name = (mark) => WORDS[pickName(WORDS.length)] + mark + pickName(1000);
  const names = {
    when: `(${when(pick)})`,
    key: `("k" + ((x * 7919) % ${choose([5, 60, 450])}))`,
    table: name('T'),
    a: name('A'),
    b: name('B'),
    f: name('F'),
  };
  const fill = (text) => text.replace(/\$(when|key|table|a|b|f)/g, (_, key) => names[key]);
  const code = `${declarations}\nfunction $f(x) { ${body} }\nconst read = () => ${state};`;
  const from = place === 'module' ? './state.mjs' : 'library';
  const imported =
    place === 'commonjs package'
      ? `import library from '${from}'; const { $f, read } = library;`
      : `import { $f, read } from '${from}';`;
  const files = {
    'main.mjs': `${place === 'beside' ? code : imported}
      const $table = [$f, $f];
      ${SPIN}
      export const items = Array.from({ length: ${ITEMS} }, (_, n) => n);
      export const loop = (spun) => items.map((x) => [spun[x], ${call}]);
      export const run = (source) => source.map((x) => [spin(x), ${call}]).collect();
      export const warm = (source) => source.map(() => typeof ${place.endsWith('package') ? '$f' : 'Math'}).offload().count();
      export { read };`,
  };
  if (place === 'module') files['state.mjs'] = `${code}\nexport { $f, read };`;
  if (place.endsWith('package')) {
    const isModule = place === 'package';
    const manifest = { name: 'library', type: isModule ? 'module' : 'commonjs', main: 'index.js' };
    files['node_modules/library/package.json'] = JSON.stringify(manifest);
    files['node_modules/library/index.js'] =
      `${code}\n${isModule ? 'export' : 'module.exports ='} { $f, read };`;
  }
  const texts = Object.entries(files).map(([path, text]) => [path, fill(text)]);
  return {
    label: `${kind}, ${trigger}, ${place}, ${call}`,
    isHarmless,
    rounds: 1 + Number(pick(4) === 0),
    files: Object.fromEntries(texts),
  };
}
