import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readlinkSync, truncateSync } from 'node:fs';
import { open, writeFile } from 'node:fs/promises';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { createPool, err, InputError, ok, ParamsError, parFile } from 'pariter';
import { messageRunner } from '../pool/fixtures/runners.js';
import { eachMode, mixed, reported, working } from '../support/threads.js';
import { newPath, saved } from './support.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const ended = (lines, end = '\n') => lines.map((line) => line + end).join('');

/** Ways to save the same lines, the last of which is not empty. */
const forms = {
  clean: (lines) => ended(lines),
  'no final newline': (lines) => lines.join('\n'),
  CRLF: (lines) => ended(lines, '\r\n'),
  CR: (lines) => ended(lines, '\r'),
  BOM: (lines) => `\ufeff${ended(lines)}`,
  'UTF-16LE': (lines) => utf16(`\ufeff${ended(lines, '\r\n')}`),
  'UTF-16BE': (lines) => utf16(`\ufeff${ended(lines)}`).swap16(),
  gzip: (lines) => gzipSync(ended(lines)),
  'gzipped UTF-16': (lines) => gzipSync(utf16(`\ufeff${lines.join('\r\n')}`)),
};

// In UTF-16, the last two hold the bytes of LF and CR.
const chars = fc.constantFrom('a', ' ', 'é', '語', '😀', '\u2028', '\u0a0a', '\u0d0a');
const shortLines = fc
  .array(fc.string({ unit: chars, maxLength: 3 }), { maxLength: 4 })
  .map((lines) => [...lines, 'z']);
const manyLines = Array.from({ length: 30_000 }, (_, i) => `${i} ${'é😀'.repeat(i % 7)}`);

function newPipe() {
  const path = newPath();
  execFileSync('mkfifo', [path]);
  return path;
}
const testPipes = process.platform === 'win32' ? test.skip : test;
const testOnLinux = process.platform === 'linux' ? test : test.skip;

async function expectInputError(run, path, message) {
  const error = await run.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(path);
  expect(error.message).toMatch(message);
}

describe.each(eachMode)('%s', (name, mode) => {
  const linesOf = (path, options?) => mode(parFile(path, options).lines());

  test.each(Object.entries(forms))('%s, with a chunk ending at every byte', async (_, form) => {
    const property = fc.asyncProperty(shortLines, async (lines) => {
      const contents = Buffer.from(form(lines));
      const pipeline = linesOf(saved(contents));
      for (let size = 0; size <= (name === 'mixed' ? 1 : contents.length); size++) {
        expect(await pipeline.chunkSize(size).collect()).toEqual(lines);
      }
    });
    await fc.assert(property, { seed: 6, numRuns: 4 });
  });

  test('using, failures and positions follow the lines', async () => {
    const lines = Object.assign([...manyLines], { 20_000: 'first', 20_001: 'second' });
    for (const form of [forms.CRLF, forms.gzip]) {
      const numbers = linesOf(saved(form(lines)))
        .using(() => /^\d+/)
        .tryMap((line, digits) => (digits.test(line) ? ok(parseInt(line)) : err(line)));
      expect(await numbers.sum()).toEqual(err('first'));
      expect(await numbers.enumerate().nth(15_000)).toEqual(ok([15_000, 15_000]));
    }
  });

  test('invalid bytes are placed, after the lines before them', async () => {
    const contents = Buffer.from('one\ntwo\ncaf\xe9 \x80\n\xff\n', 'latin1');
    for (const path of [saved(contents), saved(gzipSync(contents))]) {
      const message = /0xE9 at byte 11 .*\(line 3\) is not valid utf-8. Set the encoding option/;
      await expectInputError(linesOf(path).count(), path, message);
      expect(await linesOf(path).take(2).collect()).toEqual(['one', 'two']);
      expect(await linesOf(path, { encoding: 'windows-1252' }).nth(2)).toBe('café €');
    }
  });

  test('what cannot be read is named, with the cause', async () => {
    const folder = newPath();
    mkdirSync(folder);
    for (const [path, message, options] of [
      [newPath(), /no such file/],
      [folder, /it is a folder/],
      [saved(forms.gzip(manyLines).subarray(0, 5000)), /gzip data is corrupt or cut short/],
      [saved(utf16('no mark\n')), /encoding: 'utf-16le'/],
      [saved('1234\n12345\n'), /\(line 2\) is longer than 4 bytes/, { maxLineBytes: 4 }],
    ]) {
      await expectInputError(linesOf(path, options).count(), path, message);
    }
  });

  testPipes.each(['clean', 'gzipped UTF-16'])('a pipe: %s', async (form) => {
    const path = newPipe();
    const reading = linesOf(path).collect();
    await writeFile(path, forms[form](manyLines));
    expect(await reading).toEqual(manyLines);
  });

  testPipes('a pipe that stays open gives its lines at once, and can be left', async () => {
    const path = newPipe();
    const finding = linesOf(path).find((line) => line === 'b');
    const writer = await open(path, 'w');
    await writer.write('a\nb\nunfinished');
    expect(await finding).toBe('b');
    await expect(writer.write('more')).rejects.toThrow('EPIPE');
    await writer.close();
  });
});

test.each(['clean', 'UTF-16LE', 'gzip'])(
  'the caller and a worker share a file: %s',
  async (form) => {
    const lines = mixed(parFile(saved(forms[form](manyLines))).lines());
    const { result, report } = await reported(lines, (p) => p.collect());
    expect(result).toEqual(manyLines);
    expect(working(report).length).toBeGreaterThan(1);
  },
);

test('workers that share no memory read a file too', async () => {
  const pool = createPool({ threads: 2, runner: messageRunner });
  try {
    for (const form of [forms.clean, forms.gzip]) {
      const lines = parFile(saved(form(manyLines))).lines();
      expect(await lines.withPool(pool).offload().collect()).toEqual(manyLines);
    }
  } finally {
    await pool.terminate();
  }
});

testOnLinux('a huge file without a line end fails at the default limit', async () => {
  const path = saved('short\nlong');
  // Sparse, so it takes no space. Reading all of it would outlast the test.
  truncateSync(path, 2 ** 40);
  for (const lines of [parFile(path).lines(), parFile(path).lines().offload()]) {
    await expectInputError(lines.count(), path, /\(line 2\) is longer than 67108864 bytes/);
  }
});

testPipes('a signal ends the wait for a pipe that nobody writes to', async () => {
  const controller = new AbortController();
  const waiting = parFile(newPipe()).lines().withSignal(controller.signal).count();
  setImmediate(() => controller.abort('enough'));
  await expect(waiting).rejects.toBe('enough');
});

testOnLinux('the file is closed, however a run ends', async () => {
  const isOpen = (path) =>
    readdirSync('/proc/self/fd')
      .map((descriptor) => `/proc/self/fd/${descriptor}`)
      .some((link) => existsSync(link) && readlinkSync(link) === path);
  for (const form of [forms.clean, forms.gzip]) {
    const path = saved(form(manyLines));
    const lines = parFile(path).lines().offload();
    await lines.count();
    await lines.first();
    await expect(lines.map((line) => JSON.parse(line)).count()).rejects.toThrow('JSON');
    for await (const line of lines) if (line) break;
    expect(isOpen(path)).toBe(false);
  }
});

test('bad arguments are refused at the call', () => {
  expect(() => parFile(3)).toThrow(ParamsError);
  expect(() => parFile('a', { encoding: 'utf-9' })).toThrow(ParamsError);
});
