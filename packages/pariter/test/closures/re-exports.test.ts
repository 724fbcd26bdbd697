// A package's entry may configure a dependency, and export what that dependency made.
import { compare, expectParallel } from './programs.js';

const manifest = (name: string, dependency?: string) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({
    name,
    main: 'index.js',
    type: name.endsWith('esm') ? 'module' : 'commonjs',
    dependencies: dependency && { [dependency]: '*' },
  }),
});
const packages = {
  ...manifest('units'),
  'node_modules/units/index.js': `
    let unit;
    exports.setUp = (name) => void (unit = name);
    exports.format = (x) => x + unit.toUpperCase();
    exports.Label = class Label { of(x) { return exports.format(x); } };`,
  ...manifest('metric', 'units'),
  'node_modules/metric/index.js': `
    const units = require('units');
    units.setUp('km');
    module.exports = { format: units.format, label: new units.Label(), units };`,
  ...manifest('metric-esm', 'units'),
  'node_modules/metric-esm/index.js': `
    import units from 'units';
    units.setUp('km');
    export { format } from 'units';`,
  ...manifest('outer-esm', 'metric-esm'),
  'node_modules/outer-esm/index.js': `export * from 'metric-esm';`,
  ...manifest('unrelated', 'units'),
  'node_modules/unrelated/index.js': `
    if (!require('node:worker_threads').isMainThread) require('units').setUp('miles');
    exports.other = () => {};`,
};

test.each([
  [`import metric from 'metric';`, 'metric.format(x)'],
  [`import metric from 'metric'; const { label } = metric;`, 'label.of(x)'],
  [`import metric from 'metric'; const { units } = metric;`, 'units.format(x)'],
  [`import { format } from 'metric-esm';`, 'format(x)'],
  [`import * as metric from 'metric-esm';`, 'metric.format(x)'],
  [`import { format } from 'outer-esm';`, 'format(x)'],
  [`const { format } = await import('metric-esm');`, 'format(x)'],
  [`import { format } from 'metric-esm'; import { setUp } from 'units'; setUp('m');`, 'format(x)'],
  [`import { format } from 'metric-esm'; import { other } from 'unrelated';`, 'format(x)'],
])('workers load the package of: %s', async (imports, expression) => {
  await expectParallel({ ...packages, 'main.js': `${imports} ${compare(expression)}` });
});

test('so they do for a function that reaches the pipeline as an argument, in CommonJS', async () => {
  await expectParallel({
    ...packages,
    'main.cjs': `
      const { format } = require('metric');
      const run = (fn) => check((source) => source.map(fn).collect(), (x) => fn(x));
      run(format);`,
  });
});
