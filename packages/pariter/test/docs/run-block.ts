import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'acorn';
import { buildSync } from 'esbuild';
import { root } from './markdown.js';

/** What a block may import besides pariter, by the folder that has it installed. */
const libraries = {
  '.': 'bullmq esbuild ioredis magic-string p-limit rollup unplugin vite webpack zod @rollup',
  benchmarks: 'markdown-it piscina tinypool typescript workerpool',
};

/** The ordinary build leaves the `@pariter/*` packages out, and only this one has a page. */
function installCore(folder: string) {
  cpSync(join(root, 'packages/core/package.json'), join(folder, 'package.json'));
  buildSync({
    entryPoints: [join(root, 'packages/core/src/index.ts')],
    outfile: join(folder, 'dist/index.js'),
    bundle: true,
    format: 'esm',
    platform: 'node',
  });
}

/** A folder outside the checkout in which the build is installed. */
export function createProject() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'pariter-docs-')));
  const modules = join(folder, 'node_modules');
  mkdirSync(modules);
  for (const part of ['package.json', 'dist']) {
    cpSync(join(root, part), join(modules, 'pariter', part), { recursive: true });
  }
  installCore(join(modules, '@pariter/core'));
  for (const [owner, names] of Object.entries(libraries)) {
    for (const name of names.split(' ')) {
      symlinkSync(join(root, owner, 'node_modules', name), join(modules, name), 'junction');
    }
  }
  return folder;
}

function* logCalls(node, code) {
  if (typeof node !== 'object' || node === null) return;
  const isCall = node.type === 'CallExpression';
  if (isCall && code.slice(node.callee.start, node.callee.end) === 'console.log') yield node;
  for (const child of Object.values(node)) yield* logCalls(child, code);
}

const squeeze = (text: string) => text.replace(/\s+/g, ' ').trim();

/** Makes each `console.log` that a `// =>` comment follows print its output between markers. */
function markClaims(code: string) {
  const comments = [];
  const tree = parse(code, {
    ecmaVersion: 'latest',
    sourceType: 'module',
    locations: true,
    onComment: comments,
  });
  const calls = [...logCalls(tree, code)];
  const claims = comments.filter(({ value }) => value.startsWith(' =>'));
  for (const { loc, value, index } of claims
    .map((claim, index) => ({ ...claim, index }))
    .reverse()) {
    const call = calls.findLast(({ loc: { end } }) => [0, 1].includes(loc.start.line - end.line));
    if (!call) throw new Error(`"//${value}" follows no console.log, so nothing checks it.`);
    const [from, to] = [call.arguments[0].start, call.arguments.at(-1).end];
    code = `${code.slice(0, from)}'\\x02${index}', ${code.slice(from, to)}, '\\x03'${code.slice(to)}`;
  }
  return { marked: code, claimed: claims.map(({ value }) => squeeze(value.slice(' =>'.length))) };
}

/**
 * Runs a block as a module, and gives what its `// =>` comments claim beside what was printed.
 * Line breaks count as spaces, so one comment covers a wrapped value or every turn of a loop.
 */
export function runBlock(project: string, code: string, env = {}) {
  const { marked, claimed } = markClaims(code);
  const cwd = mkdtempSync(join(project, 'block-'));
  writeFileSync(join(cwd, 'example.mjs'), marked);
  const { status, error, stdout, stderr } = spawnSync(process.execPath, ['example.mjs'], {
    cwd,
    env: { ...process.env, FORCE_COLOR: '0', ...env },
    encoding: 'utf8',
    timeout: 60_000,
  });
  if (status !== 0) throw new Error(`The block failed (${error?.message ?? status}):\n${stderr}`);
  const outputs = stdout
    .split('\x02')
    .map((part) => part.split('\x03')[0])
    .slice(1);
  const printedBy = (index) =>
    outputs.filter((text) => parseInt(text) === index).map((text) => text.replace(/^\d+/, ''));
  return { claimed, printed: claimed.map((_, index) => squeeze(printedBy(index).join(' '))) };
}
