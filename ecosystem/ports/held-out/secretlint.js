import settings from '../inputs/settings.js';

/** A scanner's `p-map` over files, in an ES module, with a preset of rules and a shared profiler. */
export default {
  package: '@secretlint/node',
  file: 'module/index.js',
  input: settings,
  items: 1500,
  config: {
    '.secretlintrc.json': { rules: [{ id: '@secretlint/secretlint-rule-preset-recommend' }] },
  },
  call: `import { readdirSync } from 'node:fs';
    import { createEngine } from '@secretlint/node';
    const filePathList = readdirSync('in').map((name) => 'in/' + name);
    const engine = await createEngine({ cwd: process.cwd(), formatter: 'stylish', color: false });
    export default () => engine.executeOnFiles({ filePathList });`,

  edit(source, { mapAsync }) {
    source.replace(source.find('CallExpression', 'pMap'), mapAsync('filePathList', 'mapper'));
  },
};
