import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { par } from 'pariter';
import { linksOf } from './links.js';

const pages = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const known = new Set(pages.map(({ path }) => path));

function findBroken({ path, text }) {
  const broken = linksOf(text).filter((link) => !known.has(posix.join(posix.dirname(path), link)));
  return { path, broken };
}

const results = process.env.PLAIN_LOOP
  ? pages.map(findBroken)
  : await par(pages).map(findBroken).onReport(globalThis.reportRun).collect();
console.log(results.map(({ path, broken }) => `${path}: ${broken.join(' ')}`).join('\n'));
