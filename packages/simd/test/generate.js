// Seeded numeric callbacks, and values that have every corner of JavaScript's numbers.

/** Gives whole numbers below its argument. */
export function generator(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (below) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * below);
  };
}

// prettier-ignore
export const ARRAYS = [
  Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array, Float32Array, Float64Array,
];

// prettier-ignore
const CORNERS = [
  0, 1, 2, 3, 7, 31, 32, 33, 255, 256, 65_535, 65_536, 0.5, 1.5, 2.5, 254.5, 255.5, 0.1, 0.49999999999999994,
  2 ** 31 - 1, 2 ** 31, 2 ** 31 + 0.5, 2 ** 32 - 1, 2 ** 32, 2 ** 32 + 1, 2 ** 51, 2 ** 52 - 0.5, 2 ** 52, 2 ** 52 + 1,
  2 ** 53 - 1, 2 ** 53, 2 ** 53 + 2, 2 ** 63, 2 ** 64, 2 ** 84 + 2 ** 32, 1e21, 1e-7, 3.4028235677973366e38, 1e-46,
  0x9e3779b9, 16_777_619, 1_000_003, Number.MIN_VALUE, 2.2250738585072014e-308, Number.MAX_VALUE, Infinity, NaN,
];

/** One of `kinds` kinds of number, which get wilder as that grows. */
export function numberFrom(random, kinds = 7) {
  const sign = random(3) ? 1 : -1;
  const makers = [
    () => random(12),
    () => sign * random(300),
    () => sign * random(2 ** 32),
    () => (sign * random(4000)) / 8,
    () => sign * (random(2 ** 30) / 1e9 + random(2 ** 30) / 1e18) * 10 ** (random(24) - 8),
    () => sign * CORNERS[random(CORNERS.length)],
    () => new Float64Array(Uint32Array.of(random(2 ** 32), random(2 ** 32)).buffer)[0],
  ];
  return makers[random(kinds)]();
}

export function arrayFrom(random, length, type = ARRAYS[random(ARRAYS.length)]) {
  const kinds = 1 + random(7);
  return type.from({ length }, () => numberFrom(random, kinds));
}

/** The values that a generated callback captures, by name. */
export const capturesFrom = (random) => ({
  k: numberFrom(random),
  m: numberFrom(random, 2),
  flag: random(2) === 0,
  table: arrayFrom(random, 8 + random(9)),
  options: { scale: numberFrom(random, 5) },
});

const BINARY = '+ - * + - * / % % & | ^ << >> >>>'.split(' ');
const UNARY = 'abs floor ceil trunc round sign sqrt fround clz32'.split(' ');
const COMPARISONS = '< <= > >= === !== == !='.split(' ');

class Writer {
  #names = 0;

  constructor(random, helpers) {
    Object.assign(this, { random, helpers });
  }

  pick(list) {
    return list[this.random(list.length)];
  }

  literal() {
    const value = numberFrom(this.random, this.random(3) ? 2 : 6);
    return `(${Object.is(value, -0) ? '-0' : value})`;
  }

  number(names, depth) {
    const next = () => this.number(names, depth - 1);
    const test = () => this.test(names, depth - 1);
    if (depth <= 0 || this.random(7) === 0) {
      return this.pick([
        ...names,
        ...names,
        ...names,
        this.literal(),
        this.literal(),
        this.pick(['k', 'm', 'options.scale']),
      ]);
    }
    const binary = () => `(${next()} ${this.pick(BINARY)} ${next()})`;
    return this.pick([
      ...Array(7).fill(binary),
      () => `(${next()} ${this.pick(BINARY)} ${this.literal()})`,
      () => `(${next()} ${this.pick(['| 0', '>>> 0', '& 255', '% 7', '% 16', '/ 4', '** 2'])})`,
      () => `(${this.pick('-~+')}${next()})`,
      () => `Math.${this.pick(UNARY)}(${next()})`,
      () => `Math.${this.pick(UNARY)}(${next()})`,
      () => `Math.${this.pick(['min', 'max', 'imul'])}(${next()}, ${next()})`,
      () => `Math.${this.pick(['min', 'max'])}(${next()}, ${this.pick(['0', '-0', '255', 'k'])})`,
      () => `(${test()} ? ${next()} : ${next()})`,
      () => `(${next()} ${this.pick(['&&', '||'])} ${next()})`,
      () => `(${test()} * ${next()})`,
      () => `table[${next()}${this.pick([' & 7', ' & 7', ' & 7', ' % table.length', ''])}]`,
      () =>
        this.helpers > 0 ? `helper${this.random(this.helpers)}(${next()}, ${next()})` : binary(),
    ])();
  }

  test(names, depth) {
    const number = () => this.number(names, depth);
    const next = () => this.test(names, depth - 1);
    const comparison = () => `(${number()} ${this.pick(COMPARISONS)} ${number()})`;
    if (depth <= 0) return this.random(9) ? comparison() : 'flag';
    return this.pick([
      ...Array(4).fill(comparison),
      () => `(${next()} ${this.pick(['&&', '||'])} ${next()})`,
      () => `(!${this.random(2) ? next() : number()})`,
      () =>
        `${this.pick(['isNaN', 'Number.isFinite', 'Number.isInteger', 'Boolean'])}(${number()})`,
    ])();
  }

  /** `locals` may be assigned to, and `jumps` are the statements that may end a branch. */
  statements(locals, readable, jumps, depth) {
    return Array.from({ length: 1 + this.random(3) }, () =>
      this.statement(locals, readable, jumps, depth),
    ).join('\n');
  }

  statement(locals, readable, jumps, depth) {
    const number = () => this.number(readable, 2);
    const test = () => this.test(readable, this.random(2));
    const block = (more = [], names = []) =>
      this.statements(locals, [...readable, ...names], [...jumps, ...more], depth - 1);
    const assignment = () => `${this.pick(locals)} ${this.pick(['', '', ...BINARY])}= ${number()};`;
    const simple = [
      assignment,
      assignment,
      () => `${this.pick(locals)}${this.pick(['++', '--', ' += 3'])};`,
      () => `if (${test()}) ${this.pick([...jumps, ...jumps, `return ${number()};`])}`,
    ];
    const [i, label] = [`i${this.#names}`, `loop${this.#names++}`];
    const limit = () => this.pick(['3', '5', '(m & 3)', `(${number()} & 7)`]);
    const loopBody = () =>
      block(['break;', 'continue;', `break ${label};`, `continue ${label};`], [i]);
    const nested = [
      () => `if (${test()}) { ${block()} } else { ${block()} }`,
      () => `{ const ${i} = ${number()}; ${block([], [i])} }`,
      () => `${label}: for (let ${i} = 0; ${i} < ${limit()}; ${i}++) { ${loopBody()} }`,
      () => `${label}: for (var ${i} = 6; ${i} > 0 && ${test()}; ${i} -= 2) { ${loopBody()} }`,
      () => `{ let ${i} = ${limit()}; ${label}: do { ${loopBody()} } while (${i}-- > 0); }`,
      () =>
        `switch (${number()} & 3) { case 0: ${block(['break;'])} default: ${block()} break; case 2: ${block()} }`,
    ];
    return this.pick(depth > 0 ? [...simple, ...nested] : simple)();
  }

  /** A function of `x` and `y`. */
  callback(result) {
    if (this.random(2)) return `(x, y) => ${result(['x', 'x', 'y'])}`;
    const [locals, names] = [
      ['a', 'b', 'x'],
      ['a', 'b', 'x', 'y'],
    ];
    const first = () => this.pick([this.literal(), this.number(['x', 'y'], 1)]);
    return `(x, y) => { let a = ${first()}, b = ${first()};\n${this.statements(locals, names, [], 2)}\nreturn ${result(names)}; }`;
  }
}

/** The texts of some helpers, a callback for `map` and one for `filter`. */
export function programFrom(random) {
  const helpers = Array.from({ length: random(3) }, (_, index) => {
    const writer = new Writer(random, index);
    return writer.callback((names) => writer.number(names, 2));
  });
  const writer = new Writer(random, helpers.length);
  return {
    helpers,
    map: writer.callback((names) => writer.number(names, 1 + random(4))),
    filter: `(x, y) => ${writer.test(['x', 'x', 'y'], 1)}`,
  };
}

/** Makes a program's functions, as closures over the captures that the result is given. */
export function closuresOf({ helpers, map, filter }) {
  const declarations = helpers.map((text, index) => `const helper${index} = ${text};`).join('\n');
  const names = helpers.map((_, index) => `helper${index}`);
  return new Function(
    '{ k, m, flag, table, options }',
    `${declarations}\nreturn { map: ${map}, filter: ${filter}, ${names} };`,
  );
}
