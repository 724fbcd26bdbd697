import javascript from '../inputs/javascript.js';

/** A method's `forEach`, in a minified webpack bundle with decorators and dependency injection. */
export default {
  package: 'javascript-obfuscator',
  file: 'dist/index.cli.js',
  input: javascript,
  items: 130,
  cli: () => ['bin/javascript-obfuscator', 'in', '--output', 'out', '--seed', '1'],

  // The callback writes its file, and the names are printed afterwards. A cache of names keeps the loop.
  edit(source, { map }) {
    const { value: method } = source.function('processSourceCodeData');
    const [loop] = method.body.body;
    const [each] = loop.expression.arguments;
    const [destination, attempt] = each.body.body;
    const [announce, obfuscate] = attempt.block.body[0].expression.expressions.map((node) =>
      source.text(node),
    );
    const files = source.text(method.params[0]);
    const parameters = source.text(each.params[0], each.params[1]);
    source.prefix(
      loop,
      `if (!this.inputCLIOptions.identifierNamesCachePath)
        return ${map(files, `(${parameters}) => { ${source.text(destination)} ${obfuscate}; }`)}
          .then(() => ${files}.forEach((${parameters}) => ${announce}));\n`,
    );
  },
};
