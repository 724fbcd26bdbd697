import nunjucks from '../inputs/nunjucks.js';

/** A precompiler's `for` loop, with an environment that holds the user's tag and filter. */
export default {
  package: 'nunjucks',
  file: 'src/precompile.js',
  input: nunjucks,
  items: 1500,
  call: `import nunjucks from 'nunjucks';
    class Note {
      tags = ['note'];
      parse(parser, nodes) {
        const { value } = parser.nextToken();
        const args = parser.parseSignature(null, true);
        parser.advanceAfterBlockEnd(value);
        const body = parser.parseUntilBlocks('endnote');
        parser.advanceAfterBlockEnd();
        return new nodes.CallExtension(this, 'run', args, [body]);
      }
    }
    const env = new nunjucks.Environment([], { trimBlocks: true });
    env.addExtension('Note', new Note());
    env.addFilter('translate', (text, done) => done(null, text), true);
    export default () => nunjucks.precompile('in', { env, include: [/njk$/] });`,

  // A folder gives a promise. Errors are returned, and then printed or thrown in order.
  edit(source, { map }) {
    const loop = source.find('ForStatement', 'for', source.function('precompile'));
    const compile = `function (_, i) {
      ${source.text(source.declaration('name', loop))}
      try {
        return { compiled: ${source.text(source.find('CallExpression', '_precompile', loop))} };
      } catch (error) {
        return { error: error };
      }
    }`;
    source.replace(
      loop,
      `return ${map('templates', compile)}.then(function (results) {
        results.forEach(function (result) {
          var e = result.error;
          if (!e) return precompiled.push(result.compiled);
          ${source.text(source.find('IfStatement', 'if', loop))}
        });
        return wrapper(precompiled, opts);
      });`,
    );
  },
};
