import { join } from 'node:path';
import { createProject, node } from './project.js';

const project = createProject('modules');

test('import(), import.meta and require belong to the file that they were written in', async () => {
  expect(JSON.parse(await node(project, ['imports.js']))).toEqual({
    inCallback: 'top',
    inHelper: 'lib',
    required: 'required',
    ofPackage: 3,
    hasOwnUrl: true,
  });
});

test('workers import an exported schema, and remake one of the entry module without running it', async () => {
  expect(await node(project, ['entry.js'])).toBe('started\nfalse,true\nZodError\n');
});

test("a worker's stack trace has the user's functions, files and lines", async () => {
  const [, helper, callback] = decodeURI(await node(project, ['stack.js'])).split('\n');
  expect(helper).toContain(`at reject (${join(project, 'lib/tools.js')}:6:9)`);
  expect(callback).toContain(`${join(project, 'stack.js')}:6:15`);
});

test("TypeScript runs on workers, which lack its loader, and the stack has the function's line", async () => {
  const stack = decodeURI(await node(project, ['--import=tsx', 'typed-stack.ts']));
  expect(stack).toContain(`too much\n    at check (${join(project, 'typed-stack.ts')}:11:`);
});

test('without the inspector, only captures are refused', async () => {
  const flag = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';
  const args = [flag, '--allow-fs-read=*', '--allow-worker', 'no-inspector.js'];
  expect(JSON.parse(await node(project, args))).toEqual({
    selfContained: [2, 3],
    onWorkers: [true, true],
    cloned: [12, 27],
    imported: ['.4', '.9'],
    relative: expect.stringMatching(/^CaptureError: .*sibling\.js.*absolute URL/),
    captured: expect.stringMatching(/^CaptureError: .*`factor`.*inspector.*usingClone/),
  });
});
