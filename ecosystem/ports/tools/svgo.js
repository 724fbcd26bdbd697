import svg from '../inputs/svg.js';

const STATS = '{ input, output, processingTime, prevFileSize, resultFileSize }';

/** The CLI's loop over a folder: private helpers of an ES module read, optimize and write. */
export default {
  package: 'svgo',
  file: 'lib/svgo/coa.js',
  input: svg,
  items: 330,
  config: {
    'svgo.config.mjs': `export default {
      multipass: true,
      plugins: ['preset-default', 'removeDimensions', { name: 'prefixIds', params: { delim: '-' } }],
    };`,
  },
  cli: () => ['bin/svgo.js', '--folder', 'in', '--output', 'out'],
  call: `import { createRequire } from 'node:module';
    import makeProgram from './node_modules/svgo/lib/svgo/coa.js';
    const { Command } = createRequire(import.meta.resolve('svgo'))('commander');
    export default async () => {
      const program = new Command();
      makeProgram(program);
      await program.parseAsync(['--folder', 'in', '--output', 'out'], { from: 'user' });
    };`,
  // The unpatched tool prints a file's paragraph whenever that file is done.
  normalize: (text) =>
    text
      .replace(/\d+ ms/g, '')
      .trim()
      .split(/\n\n+/)
      .sort()
      .join(),

  // The statistics of a file go to a new parameter, so that the loop can print them in order.
  edit(source, { mapAsync }) {
    const processData = source.function('processSVGData');
    const print = source.find('FunctionExpression', 'function ()', processData);
    const printStats = `function printStats(config, ${STATS}) ${source.text(print.body)}`;
    source.replace(print, `() => onDone(config, ${STATS})`);
    source.suffix(processData.params.at(-1), ', onDone = printStats');
    source.suffix(processData, `\n${printStats}`);

    const optimizeFile = source.function('optimizeFile');
    const processCall = source.find('CallExpression', 'processSVGData', optimizeFile);
    source.suffix(optimizeFile.params.at(-1), ', onDone');
    source.suffix(processCall.arguments.at(-1), ', onDone');

    const all = source.find('CallExpression', 'Promise.all', source.function('processDirectory'));
    const [callback] = all.arguments[0].arguments;
    source.suffix(callback.body.arguments.at(-1), ', (_, stats) => stats');
    source.replace(
      all,
      `${mapAsync('svgFilesDescriptions', source.text(callback))}.then((allStats) => {
        for (const stats of allStats) if (stats) printStats(config, stats);
      })`,
    );
  },

  piscina: {
    data: 'config',
    edit: (source) => source.export('optimizeFile'),
    worker: (callback) => `import { optimizeFile } from './coa.js';
      export default serve((config) => ${callback});`,
  },
};
