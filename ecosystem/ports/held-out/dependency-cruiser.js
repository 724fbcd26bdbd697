import dependent from '../inputs/dependent.js';

/** A recursive walk over imports, in ES modules with subpath imports and a caching resolver. */
export default {
  package: 'dependency-cruiser',
  file: 'src/extract/index.mjs',
  input: dependent,
  items: 650,
  cli: () => [
    'bin/dependency-cruise.mjs',
    'in',
    '--no-config',
    '--do-not-follow',
    'node_modules',
    '--output-type',
    'text',
  ],

  // The initial sources are read first. The walk reads only the files that it finds beyond them.
  edit(source, { map }) {
    const [walk, start, extract] = ['extractRecursive', 'extractFileDirectoryArray', 'extract'].map(
      (name) => source.function(name),
    );
    const read = source.find('CallExpression', 'extractDependencies', walk);
    source.prefix(
      start.body.body.at(-1),
      `const lFound = await ${map('lInitialSources', `(pFileName) => ${source.text(read)}`)};
      const pKnown = new Map(lInitialSources.map((pName, pIndex) => [pName, lFound[pIndex]]));\n`,
    );
    source.prefix(read, 'pKnown.get(pFileName) ?? ');
    source.suffix(walk.params.at(-1), ', pKnown');
    for (const call of source.all('CallExpression', 'extractRecursive'))
      source.suffix(call.arguments.at(-1), ', pKnown');

    const started = source.all('CallExpression', 'extractFileDirectoryArray', extract).at(-1);
    source.replace(started, `(await ${source.text(started)})`);
    source.prefix(start, 'async ');
    source.prefix(extract, 'async ');
  },
  otherEdits: {
    'src/main/cruise.mjs': (source) =>
      source.prefix(source.find('CallExpression', 'extract('), 'await '),
  },
};
