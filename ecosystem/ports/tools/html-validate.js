import html from '../inputs/html.js';

/** The CLI's loop over files: a chunk of a bundle, which calls a validator with loaders and caches. */
export default {
  package: 'html-validate',
  file: 'dist/esm/cli.js',
  input: html,
  items: 280,
  config: { '.htmlvalidate.json': { root: true, extends: ['html-validate:recommended'] } },
  cli: () => ['bin/html-validate.mjs', 'in'],
  exitCode: 1,
  call: `import { C as CLI, l as lint } from './node_modules/html-validate/dist/esm/cli.js';
    const cli = new CLI();
    const [validator, formatter] = [await cli.getValidator(), await cli.getFormatter('text')];
    const files = await cli.expandFiles(['in']);
    export default () => lint(validator, process.stdout, process.stderr, files, { formatter });`,

  edit(source, { mapAsync }) {
    const loop = source.find('ForOfStatement', 'for', source.function('lint'));
    const validate = source.find('AwaitExpression', 'await', loop);
    const { handler } = source.find('TryStatement', 'try', loop);
    const validateFile = `async (filename) => {
      try { return { report: ${source.text(validate)} }; } catch (err) { return { err }; }
    }`;
    source.replace(
      loop,
      `const outcomes = await ${mapAsync('files', validateFile)};
      for (const [index, { report, err }] of outcomes.entries()) {
        const filename = files[index];
        if (err) ${source.text(handler.body)}
        reports.push(report);
      }`,
    );
  },

  piscina: {
    worker: (callback) => `import minimist from 'minimist';
      import { C as CLI } from './cli.js';
      export default serve(async () => {
        const { config, preset, rule } = minimist(process.argv.slice(2));
        const htmlvalidate = await new CLI({ configFile: config, preset, rules: rule }).getValidator();
        return ${callback};
      });`,
  },
};
