import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parRecursive } from 'pariter';

const [side, path] = process.argv.slice(2);
const childrenOf = ({ path, isFolder }) =>
  isFolder
    ? readdirSync(path, { withFileTypes: true }).map((entry) => ({
        path: join(path, entry.name),
        isFolder: entry.isDirectory(),
      }))
    : [];
const sizeOf = ({ path, isFolder }) => (isFolder ? 0 : statSync(path).size);
const walk = (entry) => childrenOf(entry).reduce((sum, child) => sum + walk(child), sizeOf(entry));

const root = { path, isFolder: true };
const start = performance.now();
const result =
  side === 'loop' ? walk(root) : await parRecursive([root], childrenOf).map(sizeOf).sum();
console.log(JSON.stringify({ ms: performance.now() - start, result }));
