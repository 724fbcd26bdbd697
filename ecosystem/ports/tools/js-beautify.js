import javascript from '../inputs/javascript.js';

/** The CLI's `forEach` over files: synchronous ES5, which passes its options as `this`. */
export default {
  package: 'js-beautify',
  file: 'js/lib/cli.js',
  input: javascript,
  items: 3000,
  config: { '.jsbeautifyrc': { indent_size: 2, wrap_line_length: 100, end_with_newline: true } },
  cli: (files) => ['js/bin/js-beautify.js', ...files],
  rewritesInputs: true,
  call: `import cli from 'js-beautify/js/lib/cli.js';
    export default () => cli.interpret(['--type', 'js', 'in/file-0.js'], 0);`,

  // A file's text is returned and written afterwards. Standard input keeps a plain loop.
  edit(source, { map }) {
    const makePretty = source.function('makePretty');
    for (const anchor of ['callback(null', 'callback(ex'])
      source.prefix(source.find('ExpressionStatement', anchor, makePretty), 'return ');
    const processInput = source.function('processInputSync');
    const fromFile = processInput.body.body.at(-1).alternate;
    const call = source.find('CallExpression', 'makePretty', fromFile);
    source.replace(call.arguments.at(-1), '(err, pretty, outfile) => ({ err, pretty, outfile })');
    source.prefix(call, 'return ');

    const interpret = source.find(
      'FunctionExpression',
      'function',
      source.declaration('interpret'),
    );
    const loop = source.find('ExpressionStatement', 'cfg.files.forEach', interpret);
    source.prefix(interpret, 'async ');
    source.replace(
      loop,
      `if (cfg.files.includes('-')) {
        for (const filepath of cfg.files) {
          const done = processInputSync.call({ cfg }, filepath);
          if (done) writePretty(done.err, done.pretty, done.outfile, cfg);
        }
      } else {
        const allDone = await ${map('cfg.files', '(filepath) => processInputSync.call({ cfg }, filepath)')};
        for (const { err, pretty, outfile } of allDone) writePretty(err, pretty, outfile, cfg);
      }`,
    );
  },

  piscina: {
    data: '{ ...cfg, files: undefined, argv: undefined }',
    edit: (source) => source.export('processInputSync'),
    worker: (callback) => `const { processInputSync } = require('./cli.js');
      module.exports = serve((cfg) => ${callback});`,
  },
};
