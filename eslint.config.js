import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** The siblings that each package may import. */
const mayImport = {
  core: [],
  transfer: [],
  fallible: ['core'],
  iter: ['core', 'transfer', 'fallible'],
  pool: ['core', 'transfer'],
  'runner-node': ['core', 'transfer', 'pool'],
  'runner-web': ['core', 'transfer', 'pool'],
  plugin: ['transfer'],
};
const mayUseNode = ['runner-node', 'plugin'];

const importRules = Object.entries(mayImport).map(([name, siblings]) => ({
  files: [`packages/${name}/src/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            group: ['/pariter', '@pariter/*', ...siblings.map((sibling) => `!@pariter/${sibling}`)],
            message: `@pariter/${name} may import only: ${siblings.join(', ') || 'no sibling'}.`,
          },
          { regex: '\\.\\./[^/]+/src/', message: 'Import a sibling by its package name.' },
          ...(mayUseNode.includes(name)
            ? []
            : [{ group: ['node:*'], message: `@pariter/${name} must not depend on Node.` }]),
        ],
      },
    ],
  },
}));

export default tseslint.config(
  { ignores: ['**/dist/', '**/coverage/', '**/target/', '.cache/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { files: ['**/test/**'], languageOptions: { globals: globals.jest } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  ...importRules,
);
