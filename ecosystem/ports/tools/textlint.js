import markdown from '../inputs/markdown.js';

/** A method's loop over files, whose work is a closure from another module over a kernel and rules. */
export default {
  package: 'textlint',
  file: 'lib/src/engine/execute-file-backer-manager.js',
  input: markdown,
  items: 150,
  config: {
    '.textlintrc.json': {
      rules: { 'no-todo': true, terminology: true, 'write-good': { passive: true } },
    },
  },
  cli: () => ['bin/textlint.js', 'in'],
  exitCode: 1,
  call: `import { createLinter, loadTextlintrc } from 'textlint';
    const linter = createLinter({ descriptor: await loadTextlintrc() });
    export default () => linter.lintFiles(['in']);`,

  edit(source, { mapAsync }) {
    const method = source.function('process');
    const promises = source.declaration('resultPromises', method);
    const loop = promises.declarations[0].init.callee.object;
    const execute = source.find('CallExpression', 'executeFile', loop).callee.object;
    const notify = source.find('ExpressionStatement', 'this._backers.forEach', loop);
    const results = mapAsync(
      source.text(loop.callee.object),
      `(filePath) => ${source.text(execute)}`,
    );
    const before = `const executed = await ${results};
      for (const result of executed) ${source.text(notify)}\n`;
    source.replace(loop, 'executed');
    source.prefix(promises, before);
    source.prefix(method, 'async ');
  },

  // The closure cannot be sent, so each worker makes a linter of its own.
  piscina: {
    worker: () => `const { readFile } = require('node:fs/promises');
      const { resolve } = require('node:path');
      const { createLinter } = require('../createLinter.js');
      const { loadTextlintrc } = require('../loader/TextlintrcLoader.js');
      module.exports = serve(async () => {
        const linter = createLinter({ descriptor: await loadTextlintrc() });
        return async (path) => linter.lintText(await readFile(path, 'utf8'), resolve(path));
      });`,
  },
};
