import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';

const example = join(__dirname, '../../../docs/examples/nearest-words.js');
const folder = mkdtempSync(join(tmpdir(), 'pariter-words-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** Runs the example as `npm start` would, typed in `folder`. */
const run = (...args: string[]) =>
  spawnSync(process.execPath, [example, ...args], {
    env: { ...process.env, INIT_CWD: folder },
    encoding: 'utf8',
  });

function runOn(content: string | Buffer, ...args: string[]) {
  writeFileSync(join(folder, 'my book.txt'), content);
  return run('my book.txt', ...args);
}

test('by default it corrects words from a large file, on several threads', () => {
  const { status, stdout, stderr } = run();
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout).toContain('seperate → separate');
  expect(stdout).toContain('lenght → length');
  expect(stdout).toMatch(/Plain loop +[\d,]+ ms\nPipeline +[\d,]+ ms/);

  const shares = [...stdout.matchAll(/^Thread .* (\d+) words in/gm)].map(([, n]) => Number(n));
  expect(shares.reduce((a, b) => a + b)).toBe(stdout.match(/→/g).length);
  if (availableParallelism() > 1) expect(shares.filter(Boolean).length).toBeGreaterThan(1);

  const [, touched, total] = /touched (\d+) of (\d+)/.exec(stdout.replaceAll(',', '')).map(Number);
  expect(touched).toBeLessThan(total / 100);
});

const text = 'The cart, the café.\nThe card: the CAFÉ card!\n';

test.each<[string, string | Buffer, ...string[]]>([
  ['plain text', text],
  ['a BOM and CRLF', `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['decomposed accents', text.normalize('NFD')],
  ['gzip', gzipSync(text)],
  ['a named code page', Buffer.from(text, 'latin1'), '--encoding', 'windows-1252'],
])('it reads %s, and gives a tie to the commoner word', (_name, content, ...options) => {
  const { stdout } = runOn(content, 'Cfaé', 'carx', ...options);
  expect(stdout).toContain('9 words, 4 different');
  expect(stdout).toMatch(/cfaé → café +carx → card\n/);
  expect(stdout).toContain('No: "cart" is the first');
});

test('the fallible collect can succeed', () => {
  expect(runOn('to be to be').stdout).toContain('Yes.\n  It touched 4 of 4 words.');
});

test.each([
  ['a missing file', () => run('absent.txt'), /absent\.txt/],
  ['a folder', () => run('.'), /folder/],
  ['a file without words', () => runOn('1 2 3\n'), /my book\.txt has no words/],
  ['an unnamed code page', () => runOn(Buffer.from(text, 'latin1')), /my book\.txt.*encoding/],
  ['an unknown encoding', () => runOn(text, '--encoding', 'morse'), /"morse"/],
  ['an unknown option', () => run('--fast'), /--fast/],
])('%s gives a message and no stack trace', (_name, start, message) => {
  const { status, stdout, stderr } = start();
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  expect(stderr).toMatch(message);
  expect(stderr).toMatch(/^.+\nUsage: .+\n$/);
});
