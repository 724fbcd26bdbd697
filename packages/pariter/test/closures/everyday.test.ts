import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createProject } from './project.js';
import { toolchains } from './toolchains.js';

test.each(Object.entries(toolchains))('everyday closures under %s', async (_name, run) => {
  const project = createProject('everyday');
  await run(project);
  const { passed, failed } = JSON.parse(readFileSync(join(project, 'outcomes.json'), 'utf8'));
  expect(failed).toEqual({});
  expect(passed).toBeGreaterThan(100);
});
