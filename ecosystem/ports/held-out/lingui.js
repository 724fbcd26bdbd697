import { lingui } from '../inputs/translated.js';

/** A message extractor's async loop over files: Babel with macros, and a loaded configuration. */
export default {
  package: '@lingui/cli',
  file: 'dist/api/catalog/extractFromFiles.js',
  input: lingui,
  items: 350,
  config: {
    'lingui.config.js': `const { formatter } = require('@lingui/format-po');
      module.exports = {
        locales: ['en', 'fr'],
        sourceLocale: 'en',
        catalogs: [{ path: 'out/{locale}', include: ['in'] }],
        format: formatter({ customHeaderAttributes: { 'POT-Creation-Date': '' } }),
      };`,
  },
  cli: () => ['dist/lingui-extract.js'],
  normalize: (text) => text.replace(/Done in .*/, ''),

  // A file's messages are returned, and merged afterwards.
  edit(source, { mapAsync }) {
    const loop = source.find('ForOfStatement', 'for', source.function('extractFromFiles'));
    const [extract, count] = loop.body.body;
    const onMessage = extract.declarations[0].init.argument.arguments[1];
    const merge = source.text(onMessage);
    source.replace(onMessage, '(next) => found.push(next)');
    const extractFile = `async (filename) => {
      const found = [];
      ${source.text(extract)}
      return { found, fileSuccess };
    }`;
    source.replace(
      loop,
      `for (const { found, fileSuccess } of await ${mapAsync('paths', extractFile)}) {
        found.forEach(${merge});
        ${source.text(count)}
      }`,
    );
  },
};
