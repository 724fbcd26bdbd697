import css from '../inputs/css.js';

/** The loop of `standalone`: a linter object with caches, lazily loaded rules and rich results. */
export default {
  package: 'stylelint',
  file: 'lib/standalone.mjs',
  input: css,
  items: 230,
  staysBecause: 'a result holds the syntax tree, and closures of the lexer',
  config: { '.stylelintrc.json': { extends: 'stylelint-config-standard' } },
  cli: () => ['bin/stylelint.mjs', 'in'],
  exitCode: 2,
  call: `import stylelint from 'stylelint';
    export default async () => (await stylelint.lint({ files: 'in' })).report;`,

  edit(source, { mapAsync }) {
    const promises = source.declaration('getStylelintResults');
    const [callback] = promises.declarations[0].init.arguments;
    const { block, handler } = source.find('TryStatement', 'try', callback);
    const evict = (within) => source.find('ExpressionStatement', 'stylelint._fileCache', within);
    const eviction = source.text(evict(handler));
    source.replace(evict(block), '');
    source.replace(evict(handler), '');
    source.replace(
      source.find('ExpressionStatement', 'stylelintResults = await Promise.all(get'),
      `stylelintResults = await ${mapAsync('absoluteFilePaths', source.text(callback))};
      for (const [index, absoluteFilepath] of absoluteFilePaths.entries()) {
        const { errored, warnings } = stylelintResults[index];
        if (useCache && (errored || warnings.length > 0)) ${eviction}
      }`,
    );
    source.replace(promises, '');
  },

  // A structured clone cannot carry the syntax tree, so only what the formatters read goes back.
  piscina: {
    data: '{ options: stylelint._options, fix, useCache }',
    edit: (source) => source.export('debug, handleError, postProcessStylelintResult'),
    worker: (callback) => `import writeFileAtomic from 'write-file-atomic';
      import createPartialStylelintResult from './createPartialStylelintResult.mjs';
      import createStylelint from './createStylelint.mjs';
      import lintSource from './lintSource.mjs';
      import { debug, handleError, postProcessStylelintResult } from './standalone.mjs';
      export default serve(({ options, fix, useCache, abortSignal }) => {
        const stylelint = createStylelint(options);
        const lint = ${callback};
        return async (path) => {
          const result = await lint(path);
          const { ruleMetadata, fixersData } = result._postcssResult?.stylelint ?? {};
          return { ...result, _postcssResult: ruleMetadata && { stylelint: { ruleMetadata, fixersData } } };
        };
      });`,
  },
};
