import orders, { schema } from '../inputs/orders.js';

/** A schema validator's `map` over data files, with a function that was compiled at run time. */
export default {
  package: 'ajv-cli',
  file: 'dist/commands/validate.js',
  input: orders,
  items: 1800,
  config: { 'schema.json': schema },
  // A port edits one file, and the entry would need an `await` too. So this calls the command.
  call: `import { createRequire } from 'node:module';
    const command = createRequire(import.meta.url)('ajv-cli/dist/commands/validate.js').default;
    const argv = { _: ['validate'], s: 'schema.json', d: 'in/*.yaml', 'all-errors': true, errors: 'line' };
    export default () => command.execute(argv);`,

  // A file's messages are returned, and printed afterwards.
  edit(source, { map }) {
    const execute = source.function('execute');
    const validateFile = source.function('validateDataFile');
    const branches = source.find('IfStatement', 'if (validData)', validateFile);
    source.prefix(branches, 'const messages = [];\n');
    for (const { callee, arguments: args } of source.all('CallExpression', 'console.', branches)) {
      source.replace(callee, 'messages.push');
      source.prefix(args[0], `['${callee.property.name}', `);
      source.suffix(args.at(-1), ']');
    }
    source.replace(validateFile.body.body.at(-1).argument, '{ validData, messages }');

    const result = execute.body.body.find(({ type }) => type === 'ReturnStatement');
    const files = result.argument.callee.object.callee.object;
    source.prefix(execute, 'async ');
    source.replace(
      result,
      `const outcomes = await ${map(source.text(files), 'validateDataFile')};
      for (const { messages } of outcomes)
        for (const [method, ...parts] of messages) console[method](...parts);
      return outcomes.every(({ validData }) => validData);`,
    );
  },
};
