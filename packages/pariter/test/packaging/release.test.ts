import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readJson, root, run, scratch, tool } from './project.js';

test('changeset version gives every package one new version, and writes the changelog', () => {
  const copy = scratch();
  run(copy, 'git', 'clone', '--quiet', root, '.');
  symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'), 'junction');
  writeFileSync(
    join(copy, '.changeset/trial.md'),
    "---\n'@pariter/core': patch\npariter: patch\n---\n\nA trial.\n",
  );
  const before = readJson(copy, 'package.json').version;

  run(copy, tool('changeset'), 'version');

  const { version } = readJson(copy, 'package.json');
  expect(version).not.toBe(before);
  expect(readJson(copy, 'packages/plugin/package.json').version).toBe(version);
  expect(readFileSync(join(copy, 'CHANGELOG.md'), 'utf8')).toContain('A trial.');
});
