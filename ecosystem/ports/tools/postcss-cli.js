import css from '../inputs/css.js';

/** The loop of a CLI that is one script: module-level state, and plugins from a config file. */
export default {
  package: 'postcss-cli',
  file: 'index.js',
  input: css,
  items: 1400,
  staysBecause: 'a result holds the syntax tree, with the proxies that plugins were given',
  config: {
    '.browserslistrc': 'chrome 80\nfirefox 78\nsafari 12\n',
    'postcss.config.cjs': `module.exports = {
      plugins: [require('postcss-nested'), require('autoprefixer')({ cascade: false })],
    };`,
  },
  cli: () => ['index.js', 'in/*.css', '--dir', 'out'],

  edit(source, { mapAsync }) {
    const all = source.find('CallExpression', 'Promise.all', source.function('files'));
    source.replace(all, mapAsync('files', source.text(all.arguments[0].arguments[0])));
  },

  // A structured clone cannot carry a result, of which the caller reads only the messages.
  piscina: {
    edit(source) {
      source.import('isMainThread', 'node:worker_threads');
      source.prefix(source.find('ExpressionStatement', 'buildCliConfig()'), 'if (isMainThread) ');
      source.export('buildCliConfig, css');
    },
    worker: () => `import read from 'read-cache';
      import { buildCliConfig, css } from './index.js';
      export default serve(async () => {
        await buildCliConfig();
        return async (file) => {
          const { messages } = await css(await read(file), file);
          return { messages: messages.filter(({ type }) => type.endsWith('dependency')) };
        };
      });`,
  },
};
