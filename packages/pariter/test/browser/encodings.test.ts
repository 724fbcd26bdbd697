// Chromium's decoders stand for the WHATWG standard here, since Node's depart from it.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parFile } from 'pariter';
import { saved } from '../text/support.js';
import { launchChromium } from './support/browsers.js';
import { describeIn } from './support/describe.js';

const numbered = (prefix, numbers) => numbers.map((number) => prefix + number);
const LEGACY = [
  ...numbered('iso-8859-', [2, 3, 4, 5, 6, 7, 8, '8-i', 10, 13, 14, 15, 16]),
  ...numbered('windows-', [874, 1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258]),
  ...['ibm866', 'koi8-r', 'koi8-u', 'macintosh', 'x-mac-cyrillic', 'x-user-defined'],
  ...['gbk', 'gb18030', 'big5', 'euc-jp', 'shift_jis', 'euc-kr'],
];
/** The standard gives two code points for each of these, which Chromium gets wrong. */
const BIG5_PAIRS = { '136,98': 'Ê̄', '136,100': 'Ê̌', '136,163': 'ê̄', '136,165': 'ê̌' };

const bytes = Array.from({ length: 256 }, (_, byte) => byte);
const sequences = [...bytes.map((a) => [a]), ...bytes.flatMap((a) => bytes.map((b) => [a, b]))];

/** Each sequence's text, or null where it is invalid. */
function decodeAll(Decoder, label, all) {
  return all.map((sequence) => {
    try {
      return new Decoder(label, { fatal: true, ignoreBOM: true }).decode(Uint8Array.from(sequence));
    } catch {
      return null;
    }
  });
}

/** The build's own decoder, since a file for each invalid sequence would take too long. */
function builtDecoder() {
  const dist = join(__dirname, '../../../../dist');
  const folder = readdirSync(dist).find((name) => name.startsWith('parts-'));
  const load = (id) => {
    if (id.startsWith('node:')) return process.getBuiltinModule(id);
    const exports = {};
    new Function(`return ${readFileSync(join(dist, folder, id), 'latin1')}`)()(exports, load);
    return exports;
  };
  return load('./decoder.js').TextDecoder;
}

describeIn('chromium', 'every sequence of one or two bytes', () => {
  let browser, page;
  beforeAll(async () => {
    browser = await launchChromium();
    page = await browser.newPage();
    await page.evaluate(`void (globalThis.all = ${JSON.stringify(sequences)})`);
  });
  afterAll(() => browser.close());

  test.each([...LEGACY, 'utf-8', 'utf-16le', 'utf-16be'])('in %s', async (encoding) => {
    const decoding = `JSON.stringify((${decodeAll})(TextDecoder, '${encoding}', all))`;
    const expected = JSON.parse(await page.evaluate(decoding)).map(
      (text, at) => (encoding === 'big5' && BIG5_PAIRS[String(sequences[at])]) || text,
    );
    const differences = (texts, wanted) =>
      wanted.flatMap((text, at) => (texts[at] === text ? [] : [[at, texts[at], text]])).slice(0, 5);
    const Decoder = LEGACY.includes(encoding) ? builtDecoder() : TextDecoder;
    expect(differences(decodeAll(Decoder, encoding, sequences), expected)).toEqual([]);

    const lineEnd = { 'utf-16le': [10, 0], 'utf-16be': [0, 10] }[encoding] ?? [10];
    const isLine = (_, at) => expected[at] !== null && !/[\r\n]/.test(expected[at]);
    const path = saved(
      Uint8Array.from(sequences.filter(isLine).flatMap((s) => [...s, ...lineEnd])),
    );
    const lines = await parFile(path, { encoding }).lines().collect();
    expect(differences(lines, expected.filter(isLine))).toEqual([]);
  });
});
