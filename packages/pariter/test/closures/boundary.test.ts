// Behind `using(() => import('./x.js'))` nothing is analysed, and no inspector is needed.
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expectParallel } from './programs.js';
import { createProject, node } from './project.js';

const project = createProject();
cpSync(join(__dirname, '../conformance/beside'), project, { recursive: true });
const pipeline = `(items) => par(items).using(() => import('./work.mjs')).map((x, work) => work.twice(x))`;
const files = {
  'package.json': '{ "type": "module" }',
  'all.js': `import cases from './cases.js'; for (const { run } of cases) await run();`,
  'node_modules/tool/package.json': '{}',
  'node_modules/tool/index.mjs': `import { par } from 'pariter'; export default ${pipeline};`,
  'node_modules/tool/index.cjs': `const { par } = require('pariter'); module.exports = ${pipeline};`,
  // An audit would refuse this write.
  'node_modules/tool/work.mjs': `const seen = []; export const twice = (x) => (seen.push(x), 2 * x);`,
  'watched.js': `
    import { Session } from 'node:inspector';
    const { post } = Session.prototype;
    const methods = new Set();
    Session.prototype.post = function (method, ...rest) {
      methods.add(method);
      return post.call(this, method, ...rest);
    };
    const { default: doubled } = await import(process.argv[2]);
    const sum = await doubled([1, 2, 3]).offload().sum();
    console.log(JSON.stringify({ sum, methods: [...methods] }));`,
};
for (const [name, text] of Object.entries(files)) {
  mkdirSync(dirname(join(project, name)), { recursive: true });
  writeFileSync(join(project, name), text);
}

const permission = process.allowedNodeEnvironmentFlags.has('--permission')
  ? '--permission'
  : '--experimental-permission';

test.each([
  ['with', []],
  ['without', [permission, '--allow-fs-read=*', '--allow-worker']],
])('a specifier is relative to its own file, %s the inspector', async (_, flags) => {
  await node(project, [...flags, 'all.js']);
});

// The search for set-up starts by listing scripts, which takes the debugger.
test.each(['tool/index.mjs', 'tool/index.cjs'])('%s needs no debugger', async (entry) => {
  const { sum, methods } = JSON.parse(await node(project, ['watched.js', entry]));
  expect(sum).toBe(12);
  expect(methods).toContain('Runtime.getProperties');
  expect(methods).not.toContain('Debugger.enable');
});

test('a package that is imported by name still gets its set-up', async () => {
  await expectParallel(`
    greeter.configure({ word: 'Ahoy' });
    await check(
      (source) => source.using(() => import('greeter')).map((x, lib) => lib.default.greet(x)).collect(),
      (x) => greeter.greet(x),
    );`);
});
