import { gzipSync } from 'node:zlib';
import { InputError, parFile } from 'pariter';
import { eachMode } from '../support/threads.js';
import { saved } from './support.js';

describe.each(eachMode)('%s', (_, mode) => {
  test.each([
    ['windows-949', '8c63', '똠'],
    ['big5', '9def', '嘅'],
    ['gbk', '95328236', '𠀀'],
    ['iso-8859-16', 'aa', 'Ș'],
    ['koi8-u', 'ae', 'ў'],
  ])('%s follows the standard', async (encoding, hex, text) => {
    const path = saved(Buffer.from(`${hex}0a`.repeat(200), 'hex'));
    const lines = await mode(parFile(path, { encoding }).lines()).collect();
    expect(lines).toEqual(Array(200).fill(text));
  });
});

test('the error for invalid UTF-8 guesses no encoding', async () => {
  const counting = parFile(saved(Buffer.from('8c63', 'hex')))
    .lines()
    .count();
  await expect(counting).rejects.toThrow(/not valid utf-8\. Set the encoding option to the one/);
});

describe('zero bytes in a gzip file', () => {
  const member = (word) =>
    gzipSync(Array.from({ length: 5000 }, (_, i) => `${word}${i}\n`).join(''));

  test.each([1, 512, 1024, 300_000])('%i of them hide no later member', async (count) => {
    const zeros = Buffer.alloc(count);
    const path = saved(Buffer.concat([member('a'), zeros, member('b'), member('c'), zeros]));
    const lines = await parFile(path).lines().collect();
    expect([lines.length, lines[5000], lines.at(-1)]).toEqual([15_000, 'b0', 'c4999']);
  });

  test('hide no damage', async () => {
    const path = saved(Buffer.concat([member('a'), Buffer.alloc(9), member('b').subarray(1)]));
    await expect(parFile(path).lines().count()).rejects.toThrow(InputError);
  });
});
