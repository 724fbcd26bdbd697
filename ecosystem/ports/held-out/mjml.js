import email from '../inputs/email.js';

/** An email compiler's `forEach` over templates, whose components another package has registered. */
export default {
  package: 'mjml-cli',
  file: 'lib/client.js',
  input: email,
  items: 150,
  // As the `mjml` command does, but with this variant's copy of the CLI.
  call: `import { mkdirSync } from 'node:fs';
    import { createRequire } from 'node:module';
    const require = createRequire(import.meta.url);
    process.argv.splice(2, Infinity, 'in/*.mjml', '--output', 'out');
    require('mjml');
    const client = require('mjml-cli/lib/client.js');
    export default () => {
      mkdirSync('out', { recursive: true });
      return client();
    };`,

  // A template's result or failure is returned, and listed afterwards.
  edit(source, { map }) {
    const loop = source.find('ExpressionStatement', 'inputs.forEach');
    const { block, handler } = source.find('TryStatement', 'try', loop);
    const compile = `i => {
      try {
        ${source.text(block.body[0], block.body.at(-2))}
        return { compiled };
      } catch (e) {
        return { e };
      }
    }`;
    source.replace(
      loop,
      `const outcomes = await ${map('inputs', compile)};
      outcomes.forEach(({ compiled, e }, index) => {
        const i = inputs[index];
        if (compiled) ${source.text(block.body.at(-1))}
        else ${source.text(handler.body)}
      });`,
    );
  },
};
