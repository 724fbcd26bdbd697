import coffee from '../inputs/coffee.js';

/** A compiler's recursive walk, in a function wrapper whose variables hold the parsed options. */
export default {
  package: 'coffeescript',
  file: 'lib/coffeescript/command.js',
  input: coffee,
  items: 240,
  cli: () => ['bin/coffee', '--compile', '--output', 'out', 'in'],

  // For a plain compilation the walk only lists the scripts. Events and writes follow the run.
  edit(source, { map }) {
    const assigned = (name) => source.find('AssignmentExpression', `${name} = function`).right;
    const [run, compilePath, compileScript] = ['exports.run', 'compilePath', 'compileScript'].map(
      assigned,
    );
    const compile = `({ file, input, base }) => {
      try {
        return CoffeeScript.compile(input, compileOptions(file, base));
      } catch (error) {
        // compileScript compiles it again, and reports the error.
        return null;
      }
    }`;

    source.prefix(source.declaration('BANNER'), 'var pending = null;\n');
    source.prefix(
      source.find('ReturnStatement', 'return compileScript', compilePath),
      'if (pending) return pending.push({ file: source, input: code.toString(), base });\n',
    );
    source.suffix(compileScript.params.at(-1), ', precompiled = null');
    source.prefix(
      source.all('CallExpression', 'CoffeeScript.compile', compileScript).at(-1),
      'precompiled ?? ',
    );
    source.prefix(
      source.find('ForStatement', 'for', run),
      'if (opts.compile && !(opts.watch || opts.join || opts.require)) pending = [];\n',
    );
    source.prefix(
      run.body.body.at(-1),
      `if (pending) {
        return ${map('pending', compile)}.then((outputs) =>
          pending.map(({ file, input, base }, index) => compileScript(file, input, base, outputs[index])));
      }\n`,
    );
  },
};
