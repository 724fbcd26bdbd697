import javascript from '../inputs/javascript.js';

/** The CLI's loop over a folder: compiled CommonJS, with lazy requires and generators for async. */
export default {
  package: '@babel/cli',
  file: 'lib/babel/dir.js',
  input: javascript,
  items: 300,
  config: {
    'babel.config.json': { presets: [['@babel/preset-env', { targets: { chrome: '60' } }]] },
  },
  cli: () => ['bin/babel.js', 'in', '--out-dir', 'out', '--source-maps'],
  call: `import dir from '@babel/cli/lib/babel/dir.js';
    const cliOptions = { filenames: ['in'], outDir: 'out', quiet: true };
    export default () => dir.default({ cliOptions, babelOptions: {} });`,
  normalize: (text) => text.replace(/\d+ms/, ''),

  edit(source, { mapAsync }) {
    const loop = source.find('ForOfStatement', 'for', source.function('_handle'));
    const [handle, count] = loop.body.body;
    const call = source.find('CallExpression', 'handleFile', handle);
    source.replace(
      loop,
      `const allWritten = yield ${mapAsync('files', `(filename) => ${source.text(call)}`)};
      for (const written of allWritten) ${source.text(count)}`,
    );
  },

  // The helpers are nested in the command's function, so a worker calls that to get at them.
  piscina: {
    data: '{ cliOptions, babelOptions, dirname }',
    edit: (source) =>
      source.prefix(
        source.declaration('compiledFiles'),
        'if (cliOptions.isWorker) return handleFile;\n',
      ),
    worker: (callback) => `const dir = require('./dir.js');
      module.exports = serve(async ({ cliOptions, babelOptions, dirname }) => {
        const handleFile = await dir.default({ cliOptions: { ...cliOptions, isWorker: true }, babelOptions });
        return ${callback};
      });`,
  },
};
