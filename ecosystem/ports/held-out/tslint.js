import component from '../inputs/component.js';

/** A linter's loop in TypeScript's ES5 output. Rules load by name, and failures hold their syntax tree. */
export default {
  package: 'tslint',
  file: 'lib/runner.js',
  input: component,
  items: 750,
  cli: (files) => ['bin/tslint', '--format', 'verbose', ...files],
  config: {
    'tslint.json': {
      extends: 'tslint:recommended',
      rules: { quotemark: [true, 'double'], 'max-line-length': [true, 120] },
    },
  },
  exitCode: 2,

  // Each file gets a linter of its own. A run with a project or with fixes keeps its loop.
  edit(source, { mapAsync }) {
    const doLinting = source.function('doLinting');
    const create = source.text(source.find('NewExpression', 'new linter_1.Linter', doLinting));
    const lint = `async function (file) {
      var config = configFile || configuration_1.findConfiguration(null, path.dirname(file)).results;
      var text = await reading_1.tryReadFile(file, logger);
      var own = ${create};
      if (text !== undefined) own.lint(file, text, config);
      return { fileNames: own.fileNames, failures: own.failures };
    }`;
    source.prefix(
      source.find('ExpressionStatement', '_i = 0', doLinting),
      `if (program === undefined && !options.fix) {
        return [2, ${mapAsync('files', lint)}.then(function (results) {
          linter.fileNames = results.flatMap(function (result) { return result.fileNames; });
          linter.failures = results.flatMap(function (result) { return result.failures; });
          return linter.getResult();
        })];
      }\n`,
    );
  },
};
