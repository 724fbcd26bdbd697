import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { ParamsError } from '@pariter/core';
import fc from 'fast-check';
import { blockScanner } from '../src/files/block-scanner.js';
import { openLines } from '../src/files/open-lines.js';
import { fileRequest } from '../src/files/options.js';
import { streamBlocks } from '../src/files/stream-blocks.js';

const folder = fs.mkdtempSync(join(tmpdir(), 'pariter-files-'));
afterAll(() => fs.rmSync(folder, { recursive: true }));
const onLinux = process.platform === 'linux' ? test : test.skip;

function write(content, name = 'input') {
  fs.writeFileSync(join(folder, name), content);
  return join(folder, name);
}
const open = (path, options?) => openLines(fileRequest(path, options));

async function gather(scans) {
  const lines = [];
  try {
    for await (const { items, failure } of scans) {
      for (const item of items) lines.push(item);
      if (failure) throw failure.error;
    }
    return { lines };
  } catch (error) {
    expect(error.name).toBe('InputError');
    return { lines, error: error.message };
  }
}

async function* scanBlocks(blocks) {
  for await (const block of blocks) yield blockScanner.scan(block, 0, Infinity);
}

function* scanRanges({ scanner, data, length }, cuts) {
  const bounds = [0, ...cuts, length];
  for (let i = 1; i < bounds.length; i++) yield scanner.scan(data, bounds[i - 1], bounds[i]);
}

const multiples = (width, length) =>
  Array.from({ length: Math.ceil(length / width) - 1 }, (_, i) => (i + 1) * width);

async function read(path, options?, width = 50_000) {
  const input = open(path, options);
  try {
    if (input.blocks) return await gather(scanBlocks(input.blocks));
    return await gather(scanRanges(input, multiples(width, input.length)));
  } finally {
    await input.close();
  }
}

/** Reads `bytes` by range and as a stream, cut in every way, and gives the one outcome of them all. */
async function readAtEveryCut(bytes, options?) {
  const path = write(bytes);
  const expected = await read(path, options);
  const inside = multiples(1, bytes.length);
  const input = open(path, options);
  for (const cuts of [inside, ...inside.map((cut) => [cut])]) {
    if (input.data) expect(await gather(scanRanges(input, cuts))).toEqual(expected);
    async function* chunks() {
      yield* [0, ...cuts].map((from, i) => bytes.subarray(from, cuts[i]));
    }
    const blocks = streamBlocks(fileRequest(path, options), chunks());
    expect(await gather(scanBlocks(blocks))).toEqual(expected);
  }
  await input.close();
  return expected;
}

function linesOf(text) {
  const lines = text.split(/\r\n|\r|\n/);
  return lines.at(-1) === '' ? lines.slice(0, -1) : lines;
}

const utf16be = (text) => Buffer.from(text, 'utf16le').swap16();
const forms = {
  'UTF-8': [(text) => Buffer.from(text)],
  'UTF-8 with a BOM': [(text) => Buffer.from(`\ufeff${text}`), { encoding: 'latin1' }],
  'UTF-16LE with a BOM': [(text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  'UTF-16BE with a BOM': [(text) => utf16be(`\ufeff${text}`)],
  'UTF-16LE by option': [(text) => Buffer.from(text, 'utf16le'), { encoding: 'utf16le' }],
  'UTF-16BE by option': [utf16be, { encoding: 'utf-16be' }],
};

// U+0A0D, U+0D0A and U+0100 U+0A41 hold the bytes of line ends in UTF-16.
const pieces = fc.constantFrom(
  ...['a', 'é', '😀', '\n', '\n', '\r', '\r\n', 'b\ufeff', '\ufffd', '\u2028'],
  ...['\u0a0d', '\u0d0a', '\u0100\u0a41\u0100'],
);
const texts = fc.array(pieces, { maxLength: 10 }).map((parts) => parts.join(''));

describe.each(Object.entries(forms))('%s', (_name, [encode, options]) => {
  test('gives the same lines at every cut', async () => {
    await fc.assert(
      fc.asyncProperty(texts, async (text) => {
        expect(await readAtEveryCut(encode(text), options)).toEqual({ lines: linesOf(text) });
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  test('gives short and long lines, plain and gzipped', async () => {
    const lengths = [...Array(3000).keys()].map((i) => (i % 1000 === 500 ? 300 * i : i % 40));
    const text = lengths.map((n, i) => 'xé'.repeat(n) + ['\n', '\r\n', '.\r.'][i % 3]).join('');
    for (const bytes of [encode(text), gzipSync(encode(text))]) {
      const { lines, error } = await read(write(bytes), options, 7777);
      expect(error).toBeUndefined();
      expect(lines.join('\n') === linesOf(text).join('\n')).toBe(true);
    }
  });
});

describe('encodings', () => {
  test.each([
    ['windows-1252', [0x80, 0x93, 0xe9, 10, 0x41], ['€“é', 'A']],
    ['shift_jis', [0x93, 0xfa, 13, 10, 0x96, 0x7b], ['日', '本']],
  ])('%s is read by its label', async (encoding, bytes, lines) => {
    expect(await readAtEveryCut(Buffer.from(bytes), { encoding })).toEqual({ lines });
  });

  test.each([
    [
      'a\r\nb\rcaf\xe9 x\nd\xff',
      {},
      /0xE9 at byte 8 \(line 3\) is not valid utf-8.*encoding option/,
    ],
    ['a\nb\n\xc3\xa9\xf0\x9f', {}, /0xF0 at byte 6 \(line 3\)/],
    ['a\nb\n\xed\xa0\x80\n', {}, /0xED at byte 4 \(line 3\)/],
    [
      'a\nb\nc\x93\nd',
      { encoding: 'shift_jis' },
      /0x93 at byte 5 \(line 3\) is not valid shift_jis/,
    ],
    [
      '\xff\xfea\0\n\0b\0\n\0\0\xd8c\0',
      {},
      /0x00 0xD8 at byte 10 \(line 3\) is not valid utf-16le/,
    ],
    ['\xff\xfea\0\n\0b\0\n\0c', {}, /0x63 at byte 10 \(line 3\)/],
  ])('invalid bytes fail after the lines before them: %j', async (content, options, message) => {
    expect(await readAtEveryCut(Buffer.from(content, 'latin1'), options)).toEqual({
      lines: ['a', 'b'],
      error: expect.stringMatching(message),
    });
  });

  test('an invalid byte is placed exactly, deep in a line and deep in a file', async () => {
    const bad = (before) => write(Buffer.concat([Buffer.from(before), Buffer.from([0xc3, 10])]));
    expect((await read(bad(`\n${'語'.repeat(9000)}`))).error).toMatch(/byte 27001 \(line 2\) /);
    const far = await read(bad(`${'x'.repeat(9999)}\n`.repeat(2000)));
    expect(far.error).toMatch(/byte 20000000 is not valid/);
  });

  test('UTF-16 without a mark, and UTF-32, are refused rather than misread', async () => {
    expect(() => open(write(Buffer.from('ab\n', 'utf16le')))).toThrow(/encoding: 'utf-16le'/);
    expect((await read(write(gzipSync(utf16be('ab\n'))))).error).toMatch(/encoding: 'utf-16be'/);
    expect(() => open(write(Buffer.from([0xff, 0xfe, 0, 0, 97, 0, 0, 0])))).toThrow(/UTF-32/);
    expect(await read(write('a\0b\0'), { encoding: 'utf-8' })).toEqual({ lines: ['a\0b\0'] });
  });
});

describe('maxLineBytes', () => {
  test('allows a line of that length and fails at the first longer one, at every cut', async () => {
    expect(await readAtEveryCut(Buffer.from('abcd\r\né\nabcde\nf'), { maxLineBytes: 4 })).toEqual({
      lines: ['abcd', 'é'],
      error: expect.stringMatching(/byte 9 \(line 3\) is longer than 4 bytes.*maxLineBytes/),
    });
    const exact = await readAtEveryCut(Buffer.from('abcd\nabcd'), { maxLineBytes: 4 });
    expect(exact).toEqual({ lines: ['abcd', 'abcd'] });
  });

  onLinux('ends a line that is endless, or larger than memory', async () => {
    expect((await read('/dev/zero')).error).toMatch(/longer than 67108864 bytes/);
    const sparse = write('a\n', 'sparse');
    fs.truncateSync(sparse, 2 ** 36);
    expect(await read(sparse, {}, 2 ** 18)).toEqual({
      lines: ['a'],
      error: expect.stringMatching(/byte 2 \(line 2\) is longer/),
    });
  });
});

describe('gzip', () => {
  const lines = Array.from({ length: 50_000 }, (_, i) => `line ${(i * 7919) % 10007}`);
  const zipped = gzipSync(lines.join('\n'));

  test('reads every member', async () => {
    const path = write(Buffer.concat([gzipSync('a\nb'), gzipSync('c\n'), gzipSync('')]));
    expect(await read(path)).toEqual({ lines: ['a', 'bc'] });
  });

  test.each([
    ['cut short', zipped.subarray(0, zipped.length / 2)],
    ['with a wrong checksum', Buffer.concat([zipped.subarray(0, -8), Buffer.alloc(8)])],
    ['followed by other bytes', Buffer.concat([zipped, Buffer.from('more text')])],
  ])('fails when %s, after whole lines only', async (_name, bytes) => {
    const found = await read(write(bytes));
    expect(found.error).toMatch(/input: its gzip data is corrupt/);
    expect(found.lines.length).toBeGreaterThan(1000);
    expect(found.lines).toEqual(lines.slice(0, found.lines.length));
  });

  test('a few lines come in several blocks, and many in bounded ones', async () => {
    const sizesOf = async (text) => {
      const sizes = [];
      for await (const block of open(write(gzipSync(text))).blocks) sizes.push(block.bytes.length);
      return sizes;
    };
    expect(await sizesOf('job\n'.repeat(8))).toHaveLength(8);
    expect(Math.max(...(await sizesOf('job\n'.repeat(2e6))))).toBeLessThan(2 ** 18);
  });
});

describe('pipes', () => {
  function fifo(name) {
    execFileSync('mkfifo', [join(folder, name)]);
    return join(folder, name);
  }
  const descriptorsOf = (path) =>
    fs.readdirSync('/proc/self/fd').filter((fd) => {
      const link = `/proc/self/fd/${fd}`;
      return fs.existsSync(link) && fs.readlinkSync(link) === path;
    });

  onLinux('a line is given before the next is written', async () => {
    const path = fifo('slow');
    const input = open(path);
    const scans = scanBlocks(input.blocks);
    const writer = fs.openSync(path, 'w');
    for (const text of ['a\n', 'b\r', '\nc\n']) {
      const next = scans.next();
      fs.writeSync(writer, text);
      expect((await next).value.items).toEqual([text.trim()]);
    }
    fs.closeSync(writer);
    expect((await scans.next()).done).toBe(true);
    await input.close();
  });

  onLinux('closing ends a read that waits, and releases the descriptor', async () => {
    const path = fifo('silent');
    const input = open(path);
    const next = input.blocks[Symbol.asyncIterator]().next();
    expect(descriptorsOf(path)).toHaveLength(1);
    await input.close();
    expect((await next).done).toBe(true);
    expect(descriptorsOf(path)).toEqual([]);
  });

  onLinux('no way of ending leaves a file open', async () => {
    await open(write('a\n', 'closed')).close();
    await open(write(gzipSync('a\n'), 'closed')).close();
    await read(write(gzipSync('a\n').subarray(0, 12), 'closed'));
    expect(() => open(write('a\0b\0', 'closed'))).toThrow(/UTF-16/);
    expect(descriptorsOf(join(folder, 'closed'))).toEqual([]);
  });
});

describe('files', () => {
  test('an empty file has no lines, and a URL is a path', async () => {
    expect(await read(write(''))).toEqual({ lines: [] });
    expect(await read(pathToFileURL(write('a', 'a b#c')))).toEqual({ lines: ['a'] });
  });

  onLinux.each(['/proc/version', '/sys/devices/system/cpu/online'])('%s is read', async (path) => {
    expect(await read(path)).toEqual({ lines: linesOf(fs.readFileSync(path, 'utf8')) });
  });

  test('a missing file and a folder are named', () => {
    expect(() => open(join(folder, 'absent'))).toThrow(/absent: there is no such file/);
    expect(() => open(folder)).toThrow(`${folder}: it is a folder`);
  });

  test('a file that is deleted is still read, and one that shrinks fails', async () => {
    const path = write('a\nb\n');
    const input = open(path);
    fs.truncateSync(path, 3);
    expect((await gather(scanRanges(input, []))).error).toMatch(/cut short/);
    fs.writeFileSync(path, 'a\nb\nappended\n');
    fs.rmSync(path);
    expect(await gather(scanRanges(input, []))).toEqual({ lines: ['a', 'b'] });
    await input.close();
  });

  test('a scan that outlives its run never reads the next owner of the descriptor', async () => {
    const input = open(write('mine\n'));
    await input.close();
    const other = fs.openSync(write('other\n', 'other'), 'r');
    const late = { ...input, data: { ...input.data, descriptor: other } };
    expect(await gather(scanRanges(late, []))).toEqual({ lines: ['mine'] });
    fs.closeSync(other);
  });

  test.each([
    [5, undefined],
    ['', undefined],
    [new URL('data:,text'), undefined],
    ['a', 'utf8'],
    ['a', null],
    ['a', { encodng: 'utf8' }],
    ['a', { encoding: 'hex' }],
    ['a', { encoding: 'iso-2022-jp' }],
    ['a', { maxLineBytes: 0 }],
    ['a', { maxLineBytes: Infinity }],
  ])('parFile(%j, %j) is refused', (path, options) => {
    expect(() => fileRequest(path, options)).toThrow(ParamsError);
  });
});
