import manifest from '../inputs/manifest.js';

/** A linter's `map` over manifests, in a minified CommonJS entry that requires each rule on use. */
export default {
  package: 'npm-package-json-lint',
  file: 'dist/cli.js',
  input: manifest,
  items: 3200,
  config: {
    '.npmpackagejsonlintrc.json': {
      rules: {
        'require-name': 'error',
        'require-author': 'warning',
        'name-format': 'error',
        'version-format': 'error',
        'valid-values-license': ['warning', ['MIT', 'ISC']],
        'no-duplicate-properties': 'error',
        'no-repeated-dependencies': 'warning',
        'prefer-caret-version-dependencies': 'warning',
        'prefer-alphabetical-dependencies': 'warning',
        'prefer-property-order': ['warning', []],
      },
    },
  },
  cli: () => ['dist/cli.js', 'in'],

  // The functions between the loop and the entry become async.
  edit(source, { map }) {
    const lintFiles = source.find('VariableDeclarator', 'be=').init;
    const loop = source.find('CallExpression', 't.map(', lintFiles);
    source.replace(loop, `await ${map('t', source.text(loop.arguments[0]))}`);
    source.prefix(lintFiles, 'async ');

    const lint = source.function('lint');
    source.prefix(lint, 'async ');
    source.prefix(source.find('CallExpression', 'be(', lint), 'await ');

    const main = source.all('TryStatement', 'try').at(-1);
    source.prefix(source.find('CallExpression', 'new S(', main), 'await ');
    source.prefix(main, '(async () => {');
    source.suffix(main, '})();');
  },
};
