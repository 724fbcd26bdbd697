import svg from '../inputs/svg.js';

/** A converter's `Promise.all` over a folder, in a bundled CLI whose plugins run SVGO, Babel and Prettier. */
export default {
  package: '@svgr/cli',
  file: 'dist/index.js',
  input: svg,
  items: 170,
  cli: () => ['bin/svgr', '--out-dir', 'out', 'in'],
  normalize: (text) => text.split('\n').sort().join('\n'),

  // A folder's images are converted first, and then written as before.
  edit(source, { mapAsync }) {
    const write = source.declaration('write');
    const convert = source.find('AwaitExpression', 'await convertFile', write);
    source.prefix(write, 'const converted = new Map();\n');
    source.prefix(
      source.declaration('results', source.function('handle')),
      `const sources = files.map((name) => path.join(dirname, name)).filter(isCompilable);
      const codes = await ${mapAsync('sources', `(src) => ${source.text(convert.argument)}`)};
      sources.forEach((src, index) => converted.set(src, codes[index]));\n`,
    );
    source.prefix(convert, 'converted.get(src) ?? ');
  },
};
