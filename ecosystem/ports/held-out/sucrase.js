import component from '../inputs/component.js';

/** A compiler's async loop over files, whose parser keeps its state in module-level variables. */
export default {
  package: 'sucrase',
  file: 'dist/cli.js',
  input: component,
  items: 4000,
  cli: () => ['bin/sucrase', 'in', '--out-dir', 'out', '--transforms', 'typescript,jsx,imports'],

  // The callback reads and writes its file. The names are printed afterwards.
  edit(source, { mapAsync }) {
    const loop = source.find('ForOfStatement', 'for', source.function('buildDirectory'));
    const build = source.text(source.find('CallExpression', 'buildFile', loop));
    const announce = source.find('IfStatement', 'if', source.function('buildFile'));
    source.replace(
      loop,
      `await ${mapAsync('files', `(file) => ${build}`)};
      for (const { srcPath, outPath } of files) ${source.text(announce)}`,
    );
    source.replace(announce, '');
  },
};
