import stylus from '../inputs/stylus.js';

/** A compiler's `forEach` over a folder, in an entry script whose variables hold the options. */
export default {
  package: 'stylus',
  file: 'bin/stylus',
  input: stylus,
  // Few and long, since the unpatched tool imports its built-ins once more for each sheet.
  items: 70,
  cli: () => ['bin/stylus', '--out', 'out', 'in'],
  normalize: (text) => text.split('\n').sort().join('\n'),

  // Each sheet gets its own options, and is written after the run. Watching keeps the old loop.
  edit(source, { map }) {
    const compileFile = source.function('compileFile');
    const loop = source.find('CallExpression', 'files.filter', compileFile);
    const setUp = source.text(
      source.find('IfStatement', 'if (includeCSS)', compileFile),
      source.find('ExpressionStatement', 'importFiles', compileFile),
    );
    const render = `function(file){
      var style = stylus(fs.readFileSync(file, 'utf8'), { ...options, filename: file, _imports: [] });
      ${setUp}
      return { css: style.render(), map: style.sourcemap };
    }`;
    source.replace(
      loop,
      `var sheets = ${source.text(loop.callee.object)};
      if (watchers) return sheets.forEach(compileFile);
      ${map('sheets', render)}.then(function(results){
        results.forEach(function(result, index){
          writeFile(sheets[index], result.css);
          if (sourcemap && !sourcemap.inline) writeSourcemap(sheets[index], result.map);
        });
      })`,
    );
  },
};
