import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

/** Runs a script of ../probes in a fresh process, and gives the JSON that it prints. */
export async function probe(name, ...args) {
  const script = fileURLToPath(new URL(`../probes/${name}.js`, import.meta.url));
  const command = ['--expose-gc', script, ...args.map(String)];
  const { stdout } = await promisify(execFile)(process.execPath, command);
  return JSON.parse(stdout);
}

/** A side whose every sample is a fresh process, which prints `{ ms, result }`. */
export const probeSide = (name, ...args) => ({ time: () => probe(name, ...args) });
