import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { launchChromium } from './support/browsers.js';
import { bundle, withDevServer } from './support/bundler.js';
import { describeIn } from './support/describe.js';
import { outcomeOf } from './support/page.js';
import { createProject } from './support/project.js';
import { serve, STRICT_CSP } from './support/server.js';

const root = join(__dirname, '../../../..');
const fixtures = join(__dirname, 'fixtures');

const EXPECTED = {
  thrown: 'marker for the source map',
  rendered: { roots: 1, probed: false },
  threads: ['undefined', 'undefined'],
  locals: [2, 4, 6, 7],
  classes: [0, 5, 10],
  receiver: [5, 10],
  ownModules: ['0 m', '5 m', '10 m'],
  jsx: ['<b>a</b>', '<b>b</b>'],
  esmPackage: [2, 4],
  cjsPackage: ['TEA!'],
  published: ['0.3'],
  library: 'def',
  ownExports: { ok: false, error: 2 },
  lazyModule: ['0 ft', '5 ft', '10 ft'],
};

/** Where a text is, as source maps count: lines from 1 and columns from 0. */
function positionOf(text, code) {
  const before = code.slice(0, code.indexOf(text) - 1).split('\n');
  return { line: before.length, column: before.at(-1).length };
}

describeIn('chromium', 'an application with the plugin', () => {
  let browser, project;
  const read = (path) => readFileSync(join(project.folder, path), 'utf8');

  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser.close());
  beforeEach(() => {
    project = createProject(root, join(fixtures, 'app'));
    project.add(join(fixtures, 'packages'), 'node_modules');
    for (const path of ['node_modules/big.js', 'node_modules/semver']) {
      project.add(realpathSync(join(root, path)), path);
    }
  });
  afterEach(() => project.remove());

  async function buildAndRun(setup, headers) {
    await bundle(project, setup);
    const server = await serve(join(project.folder, 'out'), headers);
    try {
      expect((await outcomeOf(browser, server.page('main.js'))).value).toEqual(EXPECTED);
    } finally {
      server.close();
    }
  }

  test.each(['vite', 'esbuild', 'rollup', 'webpack'])('built and minified by %s', async (setup) => {
    await buildAndRun(setup, STRICT_CSP);

    const scripts = readdirSync(join(project.folder, 'out'), { recursive: true })
      .filter((file) => file.endsWith('.js'))
      .map((file) => ({ file, code: read(`out/${file}`) }));
    const having = (pattern) => scripts.filter(({ code }) => pattern.test(code));
    expect(having(/["'`]node:[a-z]|worker_threads/).map(({ file }) => file)).toEqual([]);
    expect(having(/marker for tree-shaking/).map(({ file }) => file)).toEqual([]);

    const [{ file, code }] = having(/marker for the source map/);
    const map = new TraceMap(read(`out/${file}.map`));
    expect(originalPositionFor(map, positionOf(EXPECTED.thrown, code))).toMatchObject({
      source: expect.stringMatching(/main\.tsx$/),
      ...positionOf(EXPECTED.thrown, read('main.tsx')),
    });
  });

  test('built by esbuild with helpers of its own in callbacks', async () => {
    await buildAndRun('esbuild-helpers');
    expect(read('out/main.js')).not.toContain('sourceMappingURL=data');
  });

  test("built in webpack's development mode", () => buildAndRun('webpack-dev'));

  test("served by Vite's dev server", () =>
    withDevServer(project, async (address) => {
      expect((await outcomeOf(browser, address)).value).toEqual(EXPECTED);
    }));
});
