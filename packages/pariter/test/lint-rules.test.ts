import { spawnSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const root = join(__dirname, '../../..');
const restricted = ['no-restricted-imports'];

/** A source file, its text, and the rules that it breaks. */
const cases: [string, string, string[]][] = [
  ['core/src/sibling.ts', "import '@pariter/transfer';", restricted],
  ['pool/src/sibling.ts', "export * from '@pariter/iter';", restricted],
  ['iter/src/facade.ts', "import 'pariter';", restricted],
  ['iter/src/relative.ts', "import '../../pool/src/index.js';", restricted],
  ['pool/src/builtin.ts', "import 'node:os';", restricted],
  ['runner-web/src/builtin.ts', "import 'worker_threads';", restricted],
  ['iter/src/allowed.ts', "import '@pariter/core';", []],
  ['plugin/src/allowed.ts', "import 'node:path';", []],
  [
    'core/src/hen.ts',
    "import { egg } from './egg.js'; export const hen = () => egg;",
    ['import-x/no-cycle'],
  ],
  [
    'core/src/egg.ts',
    "import { hen } from './hen.js'; export const egg = () => hen;",
    ['import-x/no-cycle'],
  ],
  ['core/src/floating.ts', 'Promise.resolve();', ['@typescript-eslint/no-floating-promises']],
];

let workspace: string;
let results;

beforeAll(() => {
  workspace = realpathSync(mkdtempSync(join(tmpdir(), 'pariter-lint-')));
  for (const file of ['package.json', 'eslint.config.js', 'tsconfig.json', 'tsconfig.base.json']) {
    cpSync(join(root, file), join(workspace, file));
  }
  symlinkSync(join(root, 'node_modules'), join(workspace, 'node_modules'), 'junction');
  for (const [file, text] of cases) {
    const path = join(workspace, 'packages', file);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  const eslint = [join(root, 'node_modules/eslint/bin/eslint.js'), '--format=json', 'packages'];
  const { stdout, stderr } = spawnSync(process.execPath, eslint, {
    cwd: workspace,
    encoding: 'utf8',
  });
  if (!stdout) throw new Error(stderr);
  results = JSON.parse(stdout);
});
afterAll(() => rmSync(workspace, { recursive: true }));

test.each(cases)('in %s, `%s` breaks %j', (file, _, rules) => {
  const { messages } = results.find(
    ({ filePath }) => filePath === join(workspace, 'packages', file),
  );
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(rules);
});
