import markdown from '../inputs/markdown.js';

/** The library's loop over files and strings: callback style, a list of rules, a module's cache. */
export default {
  package: 'markdownlint',
  file: 'lib/markdownlint.mjs',
  input: markdown,
  items: 750,
  call: `import { readdirSync } from 'node:fs';
    import { lint } from 'markdownlint/promise';
    const files = readdirSync('in').map((name) => 'in/' + name);
    const config = { default: true, 'line-length': { line_length: 100 } };
    export default async () => Object.entries(await lint({ files, config })).sort();`,

  // With both queues emptied, the tool's own `lintWorker` only converts and delivers the results.
  edit(source, { mapAsync }) {
    const lintInput = source.function('lintInput');
    const call = (name) => source.text(source.find('CallExpression', name, lintInput));
    const lintItem = `({ currentItem, isFile }) => new Promise((resolve, reject) => {
      const lintWorkerCallback = (error, result) => (error ? reject(error) : resolve(result));
      if (isFile) ${call('lintFile')};
      else ${call('lintContent')};
    })`;
    source.replace(
      source.find('IfStatement', 'if (synchronous)', lintInput).alternate,
      `{
        const items = [
          ...files.splice(0).map((currentItem) => ({ currentItem, isFile: true })),
          ...stringsKeys.splice(0).map((currentItem) => ({ currentItem, isFile: false })),
        ];
        ${mapAsync('items', lintItem)}.then((linted) => {
          for (const [index, { currentItem }] of items.entries()) results[currentItem] = linted[index];
          lintWorker();
        }, callback);
      }`,
    );
  },

  piscina: {
    data: '{ strings, config, frontMatter, handleRuleFailures, noInlineConfig }',
    edit: (source) => source.export('lintContent, lintFile, mapAliasToRuleNames'),
    worker: (callback) => `import fs from 'node:fs';
      import { lintContent, lintFile, mapAliasToRuleNames } from './markdownlint.mjs';
      import ruleList from './rules.mjs';
      const aliasToRuleNames = mapAliasToRuleNames(ruleList);
      const [synchronous, markdownItFactory, configParsers] = [false];
      export default serve(({ strings, config, frontMatter, handleRuleFailures, noInlineConfig }) => ${callback});`,
  },
};
