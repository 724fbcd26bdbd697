import css from '../inputs/css.js';

/** A minifier's batch mode: an ES5 `for` loop, whose options hold functions. */
export default {
  package: 'clean-css',
  file: 'lib/clean.js',
  input: css,
  items: 550,
  call: `import { readdirSync } from 'node:fs';
    import CleanCSS from 'clean-css';
    const files = readdirSync('in').map((name) => 'in/' + name);
    export default async () => {
      const outputs = await new CleanCSS({ batch: true, level: 2, returnPromise: true }).minify(files);
      return Object.entries(outputs).map(([file, { styles, warnings, stats }]) => [file, styles, warnings, stats.efficiency]);
    };`,

  // Without a callback the call is synchronous, and keeps its loop. So does a list of hashes.
  edit(source, { map }) {
    const loop = source.find('ForStatement', 'for', source.function('minifyInBatchesFromArray'));
    const minify = source.text(source.find('CallExpression', 'minify(', loop));
    source.prefix(
      loop,
      `if (callback && input.every(function(each) { return typeof each == 'string'; })) {
        return ${map('input', `function(inputValue) { return ${minify}; }`)}.then(function(outputs) {
          outputs.forEach(function(output, index) {
            outputAsHash[input[index]] = output;
            errors = errors.concat(output.errors);
          });
          return callback(errors.length > 0 ? errors : null, outputAsHash);
        }, callback);
      }\n`,
    );
  },
};
