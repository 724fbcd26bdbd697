import dependent from '../inputs/dependent.js';

/** A dependency scanner's handler for each file of a walk: tables of parsers and detectors, lodash. */
export default {
  package: 'depcheck',
  file: 'dist/check.js',
  input: dependent,
  items: 350,
  config: {
    'package.json': {
      name: 'shop',
      dependencies: { acorn: '*', chalk: '*', lodash: '*', 'left-pad': '*' },
      devDependencies: { postcss: '*', prettier: '*' },
    },
  },
  cli: () => ['bin/depcheck.js', '--json', '--ignore-patterns', 'events.ndjson'],
  exitCode: process.platform === 'win32' ? 2 ** 32 - 1 : 255,

  // The walk only lists the files, which are checked when it ends.
  edit(source, { mapAsync }) {
    const checkDirectory = source.function('checkDirectory');
    const push = source.find('CallExpression', 'promises.push(...', checkDirectory);
    const check = `entry => Promise.all(${source.text(push.arguments[0].argument)})`;
    source.prefix(source.declaration('finder', checkDirectory), 'const entries = [];\n');
    source.replace(push, 'entries.push(entry)');
    source.replace(
      source.find('CallExpression', 'Promise.all', checkDirectory).callee.object,
      `${mapAsync('entries', check)}.then(checked => Promise.all([...checked.flat(), ...promises]))`,
    );
  },
};
