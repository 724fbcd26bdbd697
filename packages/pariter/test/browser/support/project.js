import { cpSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/**
 * A scratch project: a copy of `sources`, with the build of the checkout at `root` installed in it
 * and nothing else, as a user would have it.
 */
export function createProject(root, sources) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'pariter-web-')));
  const add = (from, to) => cpSync(from, join(folder, to), { recursive: true });
  add(sources, '');
  for (const name of ['package.json', 'dist'])
    add(join(root, name), `node_modules/pariter/${name}`);
  return { root, folder, add, remove: () => rmSync(folder, { recursive: true, force: true }) };
}
