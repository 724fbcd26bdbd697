import handlebars from '../inputs/handlebars.js';

/** A precompiler's `forEach` over templates: Babel's ES5 output, with a generated parser. */
export default {
  package: 'handlebars',
  file: 'dist/cjs/precompiler.js',
  input: handlebars,
  items: 600,
  cli: () => ['bin/handlebars', 'in', '--extension', 'hbs', '--known', 't'],

  // Templates are compiled first, and added to the output in the old loop.
  edit(source, { map }) {
    const cli = source.find('AssignmentExpression', 'module.exports.cli').right;
    const loop = source.find('ExpressionStatement', 'opts.templates.forEach', cli);
    const [each] = loop.expression.arguments;
    const { body } = each.body;
    const precompiled = source.declaration('precompiled', each);
    const compile = `function (template) {
      ${source.text(body[0], precompiled)}
      return precompiled;
    }`;
    source.prefix(cli, 'async ');
    source.prefix(loop, `var compiled = await ${map('opts.templates', compile)};\n`);
    source.suffix(each.params[0], ', index');
    source.replace(
      { start: body[0].start, end: precompiled.end },
      'var precompiled = compiled[index];',
    );
  },
};
