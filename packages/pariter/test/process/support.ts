import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createProject } from '../closures/project.js';

/** What every `main.mjs` starts with. `attempt` gives a result, or the name of its error. */
const PRELUDE = `import * as p from 'pariter';
const print = (...values) => console.log(JSON.stringify(values));
const attempt = async (work) => { try { return await work(); } catch (error) { return error.name; } };
const distinct = async (pipeline) => [...(await pipeline.collect(Set))];
function burn(ms) { for (const end = performance.now() + ms; performance.now() < end; ); }
`;

/** An application with these files, by path. */
export function application(files: Record<string, string>): string {
  const folder = createProject();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), path === 'main.mjs' ? PRELUDE + text : text);
  }
  return folder;
}

/** Runs `main` in a fresh process, and gives the values of its last `print`, and its standard error. */
export async function program(main: string, { files = {}, flags = [], args = [], env = {} } = {}) {
  const cwd = application({ ...files, 'main.mjs': main });
  const child = spawn(process.execPath, [...flags, 'main.mjs', ...args], {
    cwd,
    env: { ...process.env, ...env },
    timeout: 60_000,
  });
  let [stdout, stderr] = ['', ''];
  child.stdout.on('data', (text) => (stdout = (stdout + text).slice(-10_000)));
  child.stderr.on('data', (text) => (stderr += text));
  const [code, signal] = await once(child, 'close');
  if (code !== 0) throw new Error(`It ended with ${signal ?? code}.\n${stderr}`);
  return { printed: JSON.parse(stdout.trimEnd().split('\n').at(-1)), stderr, cwd };
}

export const printed = async (main: string, options?) => (await program(main, options)).printed;

/** The files of a package, for `files`. */
export const packageOf = (name: string, exports, files: Record<string, string>) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, exports }),
  ...Object.fromEntries(
    Object.entries(files).map(([path, text]) => [`node_modules/${name}/${path}`, text]),
  ),
});
