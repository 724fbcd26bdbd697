import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** The siblings that each package may import. */
const mayImport = {
  core: [],
  transfer: [],
  fallible: ['core'],
  simd: [],
  iter: ['core', 'transfer', 'fallible', 'simd'],
  pool: ['core', 'transfer'],
  'runner-node': ['core', 'transfer', 'pool'],
  'runner-web': ['core', 'transfer', 'pool'],
  'runner-bullmq': ['core', 'transfer', 'iter', 'pool', 'runner-node'],
  plugin: ['transfer'],
};
const mayUseNode = ['runner-node', 'runner-bullmq', 'plugin'];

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
            : [
                {
                  regex: `^(node:.*|${builtinModules.join('|')})$`,
                  message: `@pariter/${name} must not depend on Node.`,
                },
              ]),
        ],
      },
    ],
  },
}));

const sourceRules = {
  files: ['packages/*/src/**/*.ts'],
  languageOptions: {
    parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname },
  },
  plugins: { 'import-x': importX },
  settings: {
    'import-x/extensions': ['.ts'],
    'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts'] } })],
  },
  rules: {
    'import-x/no-cycle': ['error', { ignoreExternal: true }],
    '@typescript-eslint/await-thenable': 'error',
    '@typescript-eslint/no-floating-promises': 'error',
    '@typescript-eslint/no-misused-promises': 'error',
  },
};

export default tseslint.config(
  { ignores: ['**/dist/', '**/coverage/', '**/target/', '.cache/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] } },
  { files: ['**/test/**'], languageOptions: { globals: globals.jest } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  sourceRules,
  ...importRules,
);
