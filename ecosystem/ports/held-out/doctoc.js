import markdown from '../inputs/markdown.js';

/** A `map` over pages, in the program's entry script. */
export default {
  package: 'doctoc',
  file: 'doctoc.js',
  input: markdown,
  items: 500,
  cli: () => ['doctoc.js', 'in'],
  rewritesInputs: true,

  // The callback is unchanged. The loop over the arguments awaits each folder.
  edit(source, { map }) {
    const transformAndSave = source.function('transformAndSave');
    const { init } = source.declaration('transformed', transformAndSave).declarations[0];
    source.replace(init, `await ${map('files', source.text(init.arguments[0]))}`);
    source.prefix(transformAndSave, 'async ');

    const targets = source.find('ForStatement', 'for (var i');
    source.prefix(source.find('CallExpression', 'transformAndSave', targets), 'await ');
    source.prefix(targets, '(async function () {\n');
    source.suffix(targets, '\n})();');
  },
};
