import solidity from '../inputs/solidity.js';

/** The CLI's synchronous `map` over files: commander's options, ANTLR, and reporters as results. */
export default {
  package: 'solhint',
  file: 'solhint.js',
  input: solidity,
  items: 80,
  config: { '.solhint.json': { extends: 'solhint:recommended' } },
  // --disc turns off its check for a newer version.
  cli: () => ['solhint.js', '--disc', '--noPoster', 'in/*.sol'],

  // The function ends the process, so its callers have nothing to await.
  edit(source, { map }) {
    const main = source.function('executeMainActionLogic');
    const loop = source.find('CallExpression', 'filesToLint.map', main);
    source.prefix(main, 'async ');
    source.replace(loop, `await ${map('filesToLint', source.text(loop.arguments[0]))}`);
  },

  // A structured clone cannot carry the functions that fix, so this version has no --fix.
  piscina: {
    data: '(({ config, cache, cacheLocation }) => ({ config, cache, cacheLocation }))(program.opts())',
    revive: "(report) => Object.setPrototypeOf(report, require('./lib/reporter').prototype)",
    worker: (callback) => `const { loadConfigForFile } = require('./lib/config/config-file');
      const { validate } = require('./lib/config/config-validator');
      require('./lib/index');
      const normalizePath = (path) => path;
      module.exports = serve((options) => {
        const program = { opts: () => options };
        const lint = ${callback};
        return (file) => ({ file, reports: lint(file).reports.map((each) => ({ ...each, fix: each.fix && true })) });
      });`,
  },
};
