import { join } from 'node:path';
import { launchChromium } from './support/browsers.js';
import { describeIn } from './support/describe.js';
import { outcomeOf } from './support/page.js';
import { usePages } from './support/pages.js';
import { csp } from './support/server.js';

const withServer = usePages(join(__dirname, '../../../..'));

describeIn('chromium', 'the first use on a page', () => {
  let browser;
  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser.close());

  const open = (use, { build = 'plugin', headers = {}, lost = undefined as RegExp } = {}) =>
    withServer(headers, (server) =>
      outcomeOf(browser, server.page(`${build}/first-use.js`, { use }), { lost }),
    );
  const valueOf = async (use, setup?) => (await open(use, setup)).value;
  const partsLoadedBy = async (use) =>
    (await open(use)).requests.flatMap((url) => /pariter-([a-z]+)/.exec(url)?.[1] ?? []).sort();

  test('loads only the parts that it needs', async () => {
    expect(await partsLoadedBy('sequential')).toEqual([]);
    expect(await partsLoadedBy('parallel')).toEqual(['parser', 'sharing', 'worker']);
  });

  test.each([/pariter-worker/, /pariter-parser/, /pariter-sharing/])(
    'rejects if %s cannot be loaded',
    async (lost) => {
      await expect(open('parallel', { lost })).rejects.toThrow('could not load a part of itself');
    },
  );

  test('loads the codec for a sequential run that clones', async () => {
    expect(await valueOf('sequentialClone')).toEqual([{ n: 0 }, { n: 1 }]);
  });

  test("gives workers the page's clock", async () => {
    expect(await valueOf('clock')).toBe(true);
  });

  test('reads captures when the terminal is called', async () => {
    expect(await valueOf('reassign')).toBe(12);
  });

  test('stays on the installed pool, which waits for it before it shuts down', async () => {
    expect(await valueOf('install')).toEqual([12, 1, 0]);
  });

  test('can be aborted while it loads', async () => {
    expect(await valueOf('abort')).toEqual(['stop', 'stop', 12]);
  });

  test('runs no callback on the UI thread', async () => {
    expect(await valueOf('whereCallbacksRun')).toEqual([]);
  });

  test('without the plugin, refuses a capture and names the variable and the plugin', async () => {
    expect(await valueOf('capture', { build: 'plain' })).toMatch(
      /^CaptureError: .*`threshold`.*'pariter\/plugin'/,
    );
  });

  test('keeps a callback that uses the DOM on the page', async () => {
    expect(await valueOf('dom')).toEqual([
      ['H1', 'H2', 'H3'],
      ['H1', 'H2', 'H3'],
    ]);
  });

  test("gives callbacks the browser's globals that workers have", async () => {
    expect(await valueOf('workerGlobals')).toEqual(['function', 3]);
  });

  test('lets a callback import a module by its full URL', async () => {
    expect(await valueOf('importByUrl')).toBe('Hello, you');
  });

  test("moves chunks without isolation, and leaves the user's array whole", async () => {
    expect(await valueOf('moved')).toEqual({ sum: 100_000, isMoved: true, kept: 100_000 });
  });

  test('returns images', async () => {
    expect(await valueOf('images')).toEqual([1, 2]);
  });

  test('names both headers for sharedArray without isolation', async () => {
    expect(await valueOf('shared')).toMatch(/Opener-Policy: same-origin.*Embedder-Policy: require/);
  });

  test.each([
    ['workers', "worker-src 'none'"],
    ['generated code', "script-src 'self'; worker-src blob:"],
    ['both', "default-src 'self'"],
    ['untrusted scripts', "require-trusted-types-for 'script'"],
  ])('gives right answers and one warning under a policy that forbids %s', async (_, policy) => {
    expect(await open('mixed', { headers: csp(policy) })).toMatchObject({
      value: [200_190_000, 20_009, 11],
      warnings: [expect.stringMatching(/calling thread.*worker-src 'self' blob:/)],
    });
  });

  test('needs no plugin for a pipeline where workers are forbidden', async () => {
    const setup = { build: 'plain', headers: csp("worker-src 'none'") };
    expect(await valueOf('capture', setup)).toEqual([3, 4]);
  });
});
