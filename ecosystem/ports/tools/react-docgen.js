import component from '../inputs/component.js';

/** The loop in a command's action: options that hold handlers, an importer and a resolver. */
export default {
  package: '@react-docgen/cli',
  file: 'dist/commands/parse/command.js',
  input: component,
  items: 1300,
  cli: () => ['dist/commands/parse/command.js', 'in/*.tsx'],
  // The unpatched tool adds a file's key whenever that file is done.
  normalize: (text) => (text.startsWith('{') ? Object.entries(JSON.parse(text)).sort() : text),

  edit(source, { mapAsync }) {
    const loop = source.find('ExpressionStatement', 'await Promise.all');
    const { body } = source.find('BlockStatement', '{', loop);
    const parse = source.find('CallExpression', 'parse(', loop);
    const parseFile = `async (path) => {
      ${source.text(body[0], body.at(-2))}
      try { return { docs: ${source.text(parse)} }; } catch (error) { return { error }; }
    }`;
    source.replace(
      loop,
      `const outcomes = await ${mapAsync('files', parseFile)};
      for (const [index, { docs, error }] of outcomes.entries()) {
        const path = files[index];
        if (error) ${source.text(body.at(-1).handler.body)}
        else result[path] = docs;
      }`,
    );
  },

  piscina: {
    data: '{ handler, importer, resolver }',
    worker: (callback) => `import { readFile } from 'node:fs/promises';
      import { parse } from 'react-docgen';
      import loadOptions from './options/loadOptions.js';
      const debug = () => {};
      export default serve(async (names) => {
        const options = await loadOptions(names);
        return ${callback};
      });`,
  },
};
