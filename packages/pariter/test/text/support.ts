import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const folder = mkdtempSync(join(tmpdir(), 'pariter-text-'));
afterAll(() => rmSync(folder, { recursive: true }));
let count = 0;

/** A path with nothing at it, in a folder that goes when the tests end. */
export const newPath = () => join(folder, `${count++}`);

/** The path of a new file. */
export function saved(contents) {
  const path = newPath();
  writeFileSync(path, contents);
  return path;
}
