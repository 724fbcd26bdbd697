import es5 from '../inputs/es5.js';

/** A linter's `forEach`, around one function that keeps its state in its module and on itself. */
export default {
  package: 'jshint',
  file: 'src/cli.js',
  input: es5,
  items: 1100,
  cli: () => ['bin/jshint', 'in'],
  config: { '.jshintrc': { node: true, eqeqeq: true, undef: true, unused: true } },
  exitCode: 2,

  // Each file has its own lists. The verdict goes to the callback, as it does for standard input.
  edit(source, { map }) {
    const run = source.find('Property', 'run:').value;
    const loop = source.find('ExpressionStatement', 'files.forEach', run);
    const [each] = loop.expression.arguments;
    const [report, verdict] = run.body.body.slice(-2);
    source.replace(source.find('ExpressionStatement', 'results = ', each), '');
    const lint = `function(file) {
      var data = [];
      ${source.text(each.body.body[0], each.body.body.at(-1))}
      return { errors: errors, data: data };
    }`;
    source.replace(
      { start: loop.start, end: verdict.end },
      `${map('files', lint)}.then(function(linted) {
        linted.forEach(function(one) {
          results.push(...one.errors);
          data.push(...one.data);
        });
        ${source.text(report)}
        cb(${source.text(verdict.argument)});
      });
      return null;`,
    );
  },
};
