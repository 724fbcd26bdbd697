import javascript from '../inputs/javascript.js';

/** The CLI's loop over files: in the middle of a long function of a bundle, with many locals. */
export default {
  package: 'prettier',
  file: 'internal/legacy-cli.mjs',
  input: javascript,
  items: 330,
  config: { '.prettierrc': { singleQuote: true, printWidth: 100 } },
  cli: () => ['bin/prettier.cjs', 'in'],
  call: `import { run } from 'prettier/internal/legacy-cli.mjs';
    export default () => run(['in']);`,

  // Options are resolved in order beforehand, since that pushes plugins on the context's stack.
  edit(source, { mapAsync }) {
    const loop = source.find('ForOfStatement', 'for await', source.function('formatFiles'));
    const [ignored, options, start, cached] = [
      'isFileIgnored',
      'options',
      'start',
      'isCacheExists',
    ].map((name) => source.declaration(name, loop));
    const skip = source.find('IfStatement', 'if (isFileIgnored &&', loop);
    const read = source.find('ExpressionStatement', 'input =', loop);
    const format = source.find('IfStatement', 'if (isCacheExists)', loop);
    const elapsed = source.find('CallExpression', 'Math.round', loop);
    const formatJob = `async ({ filename, options, isFileIgnored }) => {
      if (!options) return {};
      let input, result;
      try { ${source.text(read)} } catch (readError) { return { readError }; }
      if (isFileIgnored) return { input };
      ${source.text(start, cached)}
      try { ${source.text(format)} } catch (formatError) { return { input, formatError }; }
      return { input, result, isCacheExists, ms: ${source.text(elapsed)} };
    }`;
    const before = `const jobs = [];
      for await (${source.text(loop.left)} of ${source.text(loop.right)}) {
        if (error) { jobs.push({ error }); continue; }
        ${source.text(ignored, skip)}
        ${source.text(options)}
        jobs.push({ filename, ignoreUnknown, isFileIgnored, options });
      }
      const outcomes = await ${mapAsync('jobs', formatJob)};`;

    for (const moved of [ignored, skip, options, start, cached]) source.replace(moved, '');
    source.replace(read, 'if (outcome.readError) throw outcome.readError; input = outcome.input;');
    source.replace(
      format,
      'if (outcome.formatError) throw outcome.formatError; result = outcome.result;',
    );
    source.replace(elapsed, 'outcome.ms');
    source.replace(
      loop,
      `${before}
      for (const [index, outcome] of outcomes.entries()) {
        const { error, filename, ignoreUnknown, isFileIgnored, options } = jobs[index];
        const { isCacheExists } = outcome;
        ${source.text(loop.body)}
      }`,
    );
  },

  piscina: {
    data: '{ argv: context.argv }',
    edit: (source) => source.export('format3'),
    worker: (callback) => `import fs9 from 'node:fs/promises';
      import { format3 } from './legacy-cli.mjs';
      const mockable_default = { getTimestamp: () => performance.now() };
      const formatResultsCache = undefined;
      export default serve((context) => ${callback});`,
  },
};
