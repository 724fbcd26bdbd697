import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const root = join(__dirname, '../../../..');

// A user's shell has none of the variables with which a package manager runs a script.
const isFromScript =
  /^(npm_(package|lifecycle|command|execpath)|npm_config_(local_prefix|user_agent)|NODE_PATH$)/;
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !isFromScript.test(name)),
);

/** Runs a command to its end, which it must reach by itself and with status 0. Gives its output. */
export function run(cwd: string, command: string, ...args: string[]) {
  const timeout = command === 'node' ? 60_000 : 500_000;
  const { status, error, stdout, stderr } = spawnSync(command, args, {
    cwd,
    env,
    encoding: 'utf8',
    timeout,
  });
  if (status === 0) return stdout.trim();
  throw new Error(`${command} ${args.join(' ')}: ${error?.message ?? status}\n${stdout}${stderr}`);
}

export const tool = (name: string) => join(root, 'node_modules/.bin', name);
export const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8'));

const folders: string[] = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true })));

/** A folder outside the checkout, with a copy of these fixtures. */
export function scratch(...fixtures: string[]) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'pariter-packaging-')));
  folders.push(folder);
  for (const name of fixtures)
    cpSync(join(__dirname, 'fixtures', name), folder, { recursive: true });
  return folder;
}

/** Packs a folder as it stands, and gives the tarball's path. */
export function pack(folder: string) {
  const [{ filename }] = JSON.parse(
    run(folder, 'npm', 'pack', '--json', '--ignore-scripts', '--pack-destination', scratch()),
  );
  return join(folders.at(-1), filename);
}

export function install(project: string, ...packages: string[]) {
  const manifest = join(project, 'package.json');
  if (!existsSync(manifest)) writeFileSync(manifest, '{ "private": true }');
  run(project, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...packages);
  return project;
}

/** Type-checks files as a strict consumer would: no `skipLibCheck`, and no `@types/node`. */
export function typecheck(project: string, files: string[], options: object, tsc = tool('tsc')) {
  const compilerOptions = { strict: true, noEmit: true, target: 'ES2022', types: [], ...options };
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ files, compilerOptions }));
  return run(project, tsc);
}
