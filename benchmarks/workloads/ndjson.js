import { closeSync, openSync, readSync } from 'node:fs';
import { parFile } from 'pariter';
import { writeLog } from '../support/log.js';

export { closeTo as check } from '../harness.js';
export { merge, start } from './sum.js';

const lines = 400_000;
const longestLine = 512;
const firstError = 500;

/** Batches are ranges of bytes, so that each thread reads its own. */
export const createInput = (defer) => writeLog(lines, defer);

export function pariter({ path }, tune) {
  return tune(parFile(path).lines())
    .map((line) => JSON.parse(line))
    .filter((entry) => entry.status >= firstError)
    .map((entry) => entry.ms)
    .sum();
}

/** The text of the lines that start in a range of bytes. */
function readLines(path, from, to) {
  const offset = Math.max(from - 1, 0);
  const bytes = Buffer.allocUnsafe(to - offset + longestLine);
  const file = openSync(path);
  readSync(file, bytes, 0, bytes.length, offset);
  closeSync(file);
  const lineAfter = (position) => bytes.indexOf(10, position - offset) + 1;
  return bytes.toString('utf8', from === 0 ? 0 : lineAfter(from - 1), lineAfter(to - 1));
}

export function kernel({ path }, from, to, total) {
  const text = readLines(path, from, to);
  for (let at = 0; at < text.length;) {
    const end = text.indexOf('\n', at);
    const entry = JSON.parse(text.slice(at, end));
    if (entry.status >= firstError) total += entry.ms;
    at = end + 1;
  }
  return total;
}
