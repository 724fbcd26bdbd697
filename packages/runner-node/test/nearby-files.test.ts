import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { findNearby } from '../src/scopes/nearby-files.js';

const SOURCE = 'function half(x) { return x / 2; }';
const HELPER = `// a helper\r\nexport ${SOURCE}\n`;
const POSITION = { script: '1', line: 1, column: 'export function half'.length };

let folder;
beforeEach(() => (folder = realpathSync(mkdtempSync(join(tmpdir(), 'pariter-test-')))));
afterEach(() => rmSync(folder, { recursive: true }));

function find(files) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const url = findNearby(SOURCE, POSITION, [pathToFileURL(join(folder, 'main.js')).href]);
  return url?.slice(url.lastIndexOf('/') + 1);
}

test('finds the file through imports and requires, in a cycle too', () => {
  const between = "import './main.js'; require('./helper'); import('./missing.js');";
  expect(find({ 'main.js': "import a from './a.js';", 'a.js': between, 'helper.js': HELPER })).toBe(
    'helper.js',
  );
});

test.each([
  ['stands elsewhere', { 'main.js': "import './a.js';", 'a.js': `\n${HELPER}` }],
  [
    'is in two files',
    { 'main.js': "import './a.js'; import './b.js';", 'a.js': HELPER, 'b.js': HELPER },
  ],
  ['is in no file that is imported', { 'main.js': '', 'a.js': HELPER }],
  [
    'may also be in a file too large to read',
    { 'main.js': "import './a.js'; import './b.js';", 'a.js': HELPER, 'b.js': ' '.repeat(1e6) },
  ],
])('leaves it to the debugger if the text %s', (_, files) => {
  expect(find(files)).toBeUndefined();
});
