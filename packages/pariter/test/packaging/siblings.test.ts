import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { install, readJson, root, run, scratch, tool, typecheck } from './project.js';

const names = readdirSync(join(root, 'packages')).filter((name) =>
  existsSync(join(root, 'packages', name, 'package.json')),
);
const tarballs = new Map<string, string>();

beforeAll(() => {
  for (const name of names) {
    // Only pnpm turns `workspace:` ranges into versions.
    const tarball = join(scratch(), `${name}.tgz`);
    run(join(root, 'packages', name), 'npx', '--yes', 'pnpm@10', 'pack', '--out', tarball);
    tarballs.set(name, tarball);
  }
});

/** A package and the siblings that it declares, so that an undeclared import cannot resolve. */
function withSiblings(name: string): string[] {
  const { dependencies = {} } = readJson(root, 'packages', name, 'package.json');
  const siblings = names.filter((sibling) => `@pariter/${sibling}` in dependencies);
  return [...new Set([name, ...siblings.flatMap(withSiblings)])];
}

describe.each(names)('@pariter/%s', (name) => {
  test('passes publint and are-the-types-wrong', () => {
    const tarball = tarballs.get(name);
    expect(run(root, tool('publint'), 'run', '--strict', tarball)).not.toMatch(/Errors|Warnings/);
    expect(run(root, tool('attw'), '--profile=esm-only', tarball)).toContain('(ESM)');
  });

  test('installs beside its siblings, loads, and has types that check', () => {
    const project = install(scratch(), ...withSiblings(name).map((each) => tarballs.get(each)));
    const use = `import * as all from '@pariter/${name}'; console.log(Object.keys(all).length);`;
    for (const file of ['use.mjs', 'use.mts']) writeFileSync(join(project, file), use);
    expect(Number(run(project, 'node', 'use.mjs'))).toBeGreaterThan(0);
    expect(typecheck(project, ['use.mts'], { module: 'nodenext' })).toBe('');
  });
});
