import javascript from '../inputs/javascript.js';

/** The single-threaded loop of `lintFiles`: instances with private fields, and a flat config. */
export default {
  package: 'eslint',
  file: 'lib/eslint/eslint.js',
  input: javascript,
  items: 450,
  config: {
    'eslint.config.mjs': `import js from '@eslint/js';
      export default [js.configs.recommended, { rules: { eqeqeq: 'error', 'prefer-const': 'warn' } }];`,
  },
  cli: (files) => ['bin/eslint.js', ...files],
  exitCode: 1,
  call: `import { ESLint } from 'eslint';
    const eslint = new ESLint();
    export default () => eslint.lintFiles('in');`,

  edit(source, { mapAsync }) {
    const results = source.declaration(
      'results',
      source.function('lintFilesWithoutMultithreading'),
    );
    const all = source.find('CallExpression', 'Promise.all', results);
    const [callback] = all.arguments[0].arguments;
    const [configs, config] = ['configs', 'config'].map((name) =>
      source.declaration(name, callback),
    );
    const store = source.find('IfStatement', 'if (config)', callback);
    source.suffix(
      results,
      `\nfor (const [index, filePath] of filePaths.entries()) {
        const result = results[index];
        ${source.text(configs, config)}
        ${source.text(store)}
      }`,
    );
    source.replace(config, '');
    source.replace(store, '');
    source.replace(all, mapAsync('filePaths', source.text(callback)));
  },

  piscina: {
    data: '{ eslintOptions: { ...eslintOptions, ruleFilter: undefined }, suppressions }',
    worker: () => `const helpers = require('./eslint-helpers');
      const { WarningService } = require('../services/warning-service');
      module.exports = serve(({ eslintOptions, suppressions }) => {
        const options = { ...eslintOptions, ruleFilter: () => true };
        const warnings = new WarningService();
        const linter = helpers.createLinter(options, warnings);
        const defaults = helpers.createDefaultConfigs(options.plugins);
        const loader = helpers.createConfigLoader(options, defaults, linter, warnings);
        return async (path) =>
          helpers.lintFile(path, await loader.loadConfigArrayForFile(path), options, linter, null, suppressions);
      });`,
  },
};
