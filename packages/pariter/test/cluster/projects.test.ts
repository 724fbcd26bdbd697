// The caller and the worker are fresh processes, each in its own copy of a project.
import { cpSync, mkdirSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { SECRET, start, until } from './processes.js';
import { describeWithRedis, Rig, root, testWithRig } from './support.js';

const PRELUDE = `import * as p from 'pariter';
import { connectCluster } from 'pariter/bullmq';
const cluster = await connectCluster({ redis: process.env.REDIS, secret: process.env.SECRET });
const on = (pipeline) => pipeline.withPool(cluster).offload();
const print = (value) => console.log(JSON.stringify(value));
`;

const manifest = (version, more = {}) => JSON.stringify({ version, ...more });
const PROJECT = {
  'package.json': manifest('1.0.0', { type: 'module', dependencies: { greeter: '1', stamp: '1' } }),
  'node_modules/greeter/package.json': manifest('1.0.0', {
    type: 'module',
    main: 'index.js',
    dependencies: { mark: '1' },
  }),
  'node_modules/greeter/index.js': `import mark from 'mark';
    const settings = new Map([['word', 'hello']]);
    export const configure = (word) => void settings.set('word', word);
    export const greet = (name) => settings.get('word') + ' ' + name + mark;
    export const where = () => import.meta.url;
    export class Card { constructor(text) { this.text = text; } }`,
  'node_modules/mark/package.json': manifest('2.0.0'),
  'node_modules/mark/index.js': `module.exports = '!';`,
  'node_modules/stamp/package.json': manifest('3.0.0'),
  'node_modules/stamp/index.js': `let ink = 'red';
    exports.setInk = (colour) => void (ink = colour);
    exports.stamp = (n) => ink + n;`,
  'setup.js': `import { configure } from 'greeter'; configure('hi');`,
  'lib/late.js': `import { FACTOR } from './factor.js'; export const scale = (n) => n * FACTOR;`,
  'lib/factor.js': `export const FACTOR = 3;\n`,
};

function install(rig: Rig, changes = {}, peers = ['bullmq', 'ioredis']) {
  const folder = realpathSync(rig.folder());
  const home = join(folder, 'node_modules/pariter');
  for (const part of ['package.json', 'dist'])
    cpSync(join(root, part), join(home, part), { recursive: true });
  for (const name of peers)
    symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name), 'junction');
  for (const [path, text] of Object.entries({ ...PROJECT, ...changes })) {
    if (text === undefined) continue;
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return { cwd: folder, home };
}

function startCaller(rig: Rig, { cwd }, code: string, file = 'main.js') {
  writeFileSync(join(cwd, file), file === 'main.js' ? PRELUDE + code : code);
  const env = { ...process.env, REDIS: rig.redis?.url, SECRET };
  // From another folder, as a service manager starts it.
  const caller = start(process.execPath, [join(cwd, file)], { cwd: dirname(cwd), env });
  rig.defer(() => caller.stop());
  return caller;
}

/** What a caller prints. It never calls `shutdown`, and must end all the same. */
async function printedBy(...args: Parameters<typeof startCaller>) {
  const caller = startCaller(...args);
  if ((await caller.exited) !== 0) throw new Error(caller.output);
  return JSON.parse(caller.output);
}

const GREET = `import { greet } from 'greeter';
  print(await on(p.par(['a'])).map((name) => greet(name)).collect().catch(String));`;
const SCALE = `const scaled = on(p.par([2])).mapAsync(async (n) => (await import('./lib/late.js')).scale(n));
  print(await scaled.collect().catch(String));`;

test('without the optional packages, the import and the worker say what to install', async () => {
  const rig = new Rig();
  const project = install(rig, {}, []);
  const env = { ...process.env, PARITER_SECRET: SECRET, NODE_PATH: '' };
  writeFileSync(join(project.cwd, 'main.js'), PRELUDE);
  const worker = [join(project.home, 'dist/worker.cjs'), '--redis', 'redis://127.0.0.1:1'];
  for (const args of [['main.js'], worker]) {
    const run = start(process.execPath, args, { cwd: project.cwd, env });
    expect([await run.exited, run.output]).toEqual([
      1,
      expect.stringContaining('npm install bullmq ioredis'),
    ]);
  }
  await rig.close();
});

test('a version of those that is too old is named', async () => {
  const rig = new Rig();
  const old = {
    'node_modules/bullmq/package.json': manifest('4.1.0'),
    'node_modules/bullmq/index.js': '',
  };
  const caller = startCaller(rig, install(rig, old, ['ioredis']), '');
  await caller.exited;
  expect(caller.output).toMatch(/version 5 or later, but they are at 4\.1\.0 and/);
  await rig.close();
});

describeWithRedis('a project at another path', () => {
  testWithRig("packages are the worker's own, with each caller's set-up", async (rig) => {
    const [here, there] = [
      install(rig),
      install(rig, { 'lib/factor.js': `export const FACTOR = 3;\r\n` }),
    ];
    await rig.worker(there);
    const configured = `import './setup.js';
      import { Card, greet, where } from 'greeter';
      import stamps from 'stamp';
      stamps.setInk('blue');
      const cards = await on(p.par(['a', 'b'])).map((name, n) => new Card(greet(name) + stamps.stamp(n))).collect();
      print([cards.map((card) => card instanceof Card && card.text), await on(p.range(1)).map(() => where()).first()]);`;
    expect(await printedBy(rig, here, configured)).toEqual([
      ['hi a!blue0', 'hi b!blue1'],
      expect.stringContaining(there.cwd),
    ]);
    expect(await printedBy(rig, here, GREET)).toEqual(['hello a!']);
    const explicit = `import { configure } from 'greeter'; await p.everyThread(() => configure('yo'));`;
    expect(await printedBy(rig, here, explicit + GREET)).toEqual(['yo a!']);
    expect(await printedBy(rig, here, SCALE)).toEqual([6]);
    const required = `const { range } = require('pariter');
      const { stamp, setInk } = require('stamp');
      setInk('green');
      require('pariter/bullmq').connectCluster({ redis: process.env.REDIS, secret: process.env.SECRET })
        .then((cluster) => range(2).map((n) => stamp(n)).withPool(cluster).offload().collect())
        .then((all) => console.log(JSON.stringify(all)));`;
    expect(await printedBy(rig, here, required, 'main.cjs')).toEqual(['green0', 'green1']);
  });

  const ownManifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  for (const [name, changes, code, pattern] of [
    [
      'a package of another version',
      { 'node_modules/greeter/package.json': manifest('1.1.0') },
      GREET,
      /caller has greeter@1.0.0, but worker .* has greeter@1.1.0/,
    ],
    [
      'a missing package',
      {
        'node_modules/greeter/package.json': undefined,
        'node_modules/greeter/index.js': undefined,
      },
      GREET,
      /caller has greeter@1.0.0, but worker .* does not have it/,
    ],
    [
      "another version of a package's dependency",
      { 'node_modules/mark/package.json': manifest('2.0.1') },
      GREET,
      /caller has mark@2.0.0 under greeter, but worker .* has mark@2.0.1/,
    ],
    [
      "a changed file of the application's",
      { 'lib/factor.js': 'export const FACTOR = 4;' },
      SCALE,
      /caller has lib\/factor.js with hash \w{8}, but worker .* has it with hash \w{8}/,
    ],
    [
      'another pariter',
      { 'node_modules/pariter/package.json': JSON.stringify({ ...ownManifest, version: '9.9.9' }) },
      GREET,
      /caller has pariter version .*, but worker .* has 9\.9\.9/,
    ],
  ]) {
    testWithRig(`${name} is an error that names both sides`, async (rig) => {
      await rig.worker(install(rig, changes));
      expect(await printedBy(rig, install(rig), code)).toMatch(pattern);
    });
  }

  testWithRig('a script whose Redis is gone ends without shutdown', async (rig) => {
    const caller = startCaller(rig, install(rig), `print('up'); setTimeout(() => {}, 2000);`);
    await caller.says(/up/);
    await rig.redis.stop();
    expect(await caller.exited).toBe(0);
  });

  testWithRig('all that a killed caller leaves expires', async (rig) => {
    const client = rig.client();
    const caller = startCaller(rig, install(rig), GREET);
    await until(
      async () =>
        (await client.keys('*:events')).length > 0 &&
        (await client.ttl((await client.keys('*:events'))[0])) > 0,
    );
    await caller.stop();
    const keys = (await client.keys('*')).filter((key) => !/:(meta|id)$/.test(key));
    expect(keys.filter((key) => /:run:|:wait$|-0-0$/.test(key))).toHaveLength(3);
    for (const key of keys) expect([key, (await client.ttl(key)) > 0]).toEqual([key, true]);
  });
});
