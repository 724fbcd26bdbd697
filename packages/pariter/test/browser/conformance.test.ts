import { join } from 'node:path';
import { casesFor } from '../conformance/suite.js';
import { launchChromium, openInFirefox } from './support/browsers.js';
import { describeIn } from './support/describe.js';
import { outcomeOf } from './support/page.js';
import { usePages } from './support/pages.js';
import { csp, ISOLATED, STRICT_CSP } from './support/server.js';

const withServer = usePages(join(__dirname, '../../../..'));
const USUAL = { captures: true, threads: true, sharedMemory: false };
const allPassed = (has) => ({ passed: casesFor(has).length, failed: [] });

describeIn('chromium', 'the conformance suite in Chromium', () => {
  let browser;
  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser.close());

  const open = (headers, script, options) =>
    withServer(headers, (server) => outcomeOf(browser, server.page(script, options)));

  test.each([
    ['isolated', ISOLATED, 'plugin', { sharedMemory: true }],
    ['not isolated', {}, 'plugin', {}],
    ['under a policy without unsafe-eval', STRICT_CSP, 'plugin', {}],
    ['without the plugin', {}, 'plain', { captures: false }],
  ])('%s', async (_, headers, build, differences) => {
    const has = { ...USUAL, ...differences };
    const outcome = await open(headers, `${build}/conformance.js`, has);
    expect(outcome).toMatchObject({ value: allPassed(has), warnings: [] });
  });

  test.each([
    ['a module worker that may not generate code', STRICT_CSP, 'module', 'plugin', false],
    ['an isolated classic worker', { ...STRICT_CSP, ...ISOLATED }, 'classic', 'classic', true],
  ])('called from %s', async (_, headers, type, build, sharedMemory) => {
    const options = { ...USUAL, sharedMemory, type, script: `${build}/conformance.js` };
    const { value } = await open(headers, 'plugin/in-worker.js', options);
    expect(value).toEqual(allPassed(options));
  });

  test('on the calling thread, with one warning, where neither workers nor eval is allowed', async () => {
    const has = { ...USUAL, threads: false };
    expect(await open(csp("script-src 'self'"), 'plain/conformance.js', has)).toMatchObject({
      value: allPassed(has),
      warnings: [expect.stringContaining("script-src 'self' blob:; worker-src 'self' blob:")],
    });
  });
});

describeIn('firefox', 'the conformance suite in Firefox', () => {
  test.each([
    ['isolated', ISOLATED, true],
    ['not isolated, under a policy without unsafe-eval', STRICT_CSP, false],
  ])('%s', (_, headers, sharedMemory) =>
    withServer(headers, async (server) => {
      const has = { ...USUAL, sharedMemory };
      const firefox = openInFirefox(server.page('plugin/conformance.js', { ...has, post: true }));
      try {
        expect(await Promise.race([server.posted, firefox.exited])).toEqual(allPassed(has));
      } finally {
        await firefox.close();
      }
    }),
  );
});
