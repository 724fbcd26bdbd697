// One SHA-256 for a folder, which changes if any name or content in it does. The threads list the
// folders and hash the files as they are found.
//
//   node docs/examples/hash-tree.js [folder]
import { createHash } from 'node:crypto';
import { closeSync, openSync, readdirSync, readlinkSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { parRecursive } from 'pariter';

const root = process.argv[2] ?? '.';

function kindOf(entry) {
  if (entry.isDirectory()) return 'folder';
  if (entry.isSymbolicLink()) return 'link';
  return entry.isFile() ? 'file' : 'other';
}

/** Sorted, so that the nodes come in one order on every run. Links are not followed. */
function childrenOf({ path, kind }) {
  if (kind !== 'folder') return [];
  return readdirSync(join(root, path), { withFileTypes: true })
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .map((entry) => ({ path: `${path}/${entry.name}`, kind: kindOf(entry) }));
}

function hashFile(path, buffer) {
  const hash = createHash('sha256');
  const file = openSync(path);
  try {
    for (let count; (count = readSync(file, buffer)) > 0;) hash.update(buffer.subarray(0, count));
  } finally {
    closeSync(file);
  }
  return hash.digest('hex');
}

function describe({ path, kind }, buffer) {
  if (kind === 'file') return [path, kind, hashFile(join(root, path), buffer)];
  return kind === 'link' ? [path, kind, readlinkSync(join(root, path))] : [path, kind];
}

const entries = parRecursive([{ path: '.', kind: 'folder' }], childrenOf)
  .using(() => new Uint8Array(2 ** 20)) // one read buffer for each thread
  .map(describe);

const hash = createHash('sha256');
let count = 0;
for await (const entry of entries) {
  hash.update(JSON.stringify(entry));
  count++;
}
console.log(`${hash.digest('hex')}  ${count} entries`);
