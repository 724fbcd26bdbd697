import es5 from '../inputs/es5.js';

/** A codemod's `forEach`, in a class compiled by Babel whose transformer holds a list of functions. */
export default {
  package: 'lebab',
  file: 'lib/Cli.js',
  input: es5,
  items: 100,
  cli: () => [
    'bin/index.js',
    '--replace',
    'in',
    '--transform',
    'class,arrow,let,template,for-of,obj-method,obj-shorthand,default-param,commonjs',
  ],
  rewritesInputs: true,

  // Files are transformed first. Warnings and writes follow in order.
  edit(source, { map }) {
    const loop = source.find('CallExpression', '_glob.glob.sync');
    const transformFile = source.find('FunctionExpression', 'function transformFile');
    const run = source.find('CallExpression', 'this.transformer.run', transformFile);
    source.replace(
      loop,
      `var files = ${source.text(loop.callee.object)};
      return ${map('files', `(inFile) => ${source.text(run)}`)}.then((results) =>
        files.forEach((file, index) => this.transformFile(file, file, results[index])))`,
    );
    source.suffix(transformFile.params.at(-1), ', result');
    source.prefix(run, 'result || ');
  },
};
