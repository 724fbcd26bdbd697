import messages from '../inputs/messages.js';

/** A message extractor's `Promise.all` over files: compiled CommonJS around the TypeScript compiler. */
export default {
  package: '@formatjs/cli-lib',
  file: 'src/extract.js',
  input: messages,
  items: 350,
  cli: () => ['main.js', 'extract', 'in/*.tsx', '--flatten', '--out-file', 'out/en.json'],

  edit(source, { mapAsync }) {
    const all = source.find('CallExpression', 'Promise.all', source.function('extract'));
    source.replace(all, mapAsync('files', source.text(all.arguments[0].arguments[0])));
  },
};
