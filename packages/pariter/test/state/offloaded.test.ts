// An offloaded run cannot go back to the calling thread, so what would send it there is a warning.
import { compare, runProgram } from '../closures/programs.js';

const UNITS = {
  'node_modules/units/package.json': '{}',
  'node_modules/units/index.js': `let unit = 'm';
    exports.setUnit = (to) => { const old = unit; unit = to; return old; };
    exports.show = (x) => x + unit;`,
};

const warningsOf = async (main: string) =>
  (await runProgram({ ...UNITS, 'main.js': `import units from 'units'; ${main}` }, 'offload'))
    .warnings;

test('a setting that workers lack is named', async () => {
  const start = `function start() { const old = units.setUnit('km'); return old; } const old = start();`;
  expect(await warningsOf(`${start} ${compare('units.show(x)')}`)).toEqual([
    expect.stringMatching(/may differ from a loop's.*`unit` of a package is different/),
  ]);
});

test('a setting that workers have replayed is not', async () => {
  expect(await warningsOf(`units.setUnit('km'); ${compare('units.show(x)')}`)).toEqual([]);
});

test('a count that a helper passes from item to item is named', async () => {
  const slug = `const seen = {};
    function slug(t) { if (t in seen) return t + ++seen[t]; seen[t] = 0; return t; }`;
  expect(await warningsOf(`${slug} ${compare('slug(x)')}`)).toEqual([
    expect.stringMatching(/may differ from a loop's.*`\+\+seen\[t\]`/),
  ]);
});

test('a memo is not', async () => {
  const upper = `const known = new Map();
    function upper(t) { if (!known.has(t)) known.set(t, t.toUpperCase()); return known.get(t); }`;
  expect(await warningsOf(`${upper} ${compare('upper(x)')}`)).toEqual([]);
});
