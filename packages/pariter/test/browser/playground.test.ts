import { join } from 'node:path';
import { launchChromium } from './support/browsers.js';
import { describeIn } from './support/describe.js';
import { createProject } from './support/project.js';
import { withDevServer } from './support/bundler.js';

const root = join(__dirname, '../../../..');

describeIn('chromium', 'the playground', () => {
  let browser, project;
  beforeAll(async () => {
    project = createProject(root, join(root, 'docs/playground'));
    browser = await launchChromium();
  });
  afterAll(async () => {
    await browser.close();
    project.remove();
  });

  test('draws with the chosen settings, can be cancelled, and switches SIMD', () =>
    withDevServer(project, async (address) => {
      const page = await browser.newPage();
      page.setDefaultTimeout(0);
      const status = (hasText) => page.locator('#status', { hasText }).waitFor();
      await page.goto(address);
      await page.getByLabel('iterations').fill('5');
      await status('Drawing');
      await page.getByRole('button', { name: 'Cancel' }).click();
      await status('Cancelled');

      await page.getByLabel('iterations').fill('0');
      await page.getByLabel('numThreads').fill('1');
      await page.getByLabel('chunkSize').fill('5');
      await status('the loop’s speed');
      expect(await page.locator('.totals').allTextContents()).toEqual(['720 rows in 8 chunks']);

      const counted = async (hasText) =>
        (await page.locator('#simd-status', { hasText }).textContent()).split(' ')[0];
      await page.getByRole('button', { name: 'Count this view' }).click();
      const withSimd = await counted('ran as WebAssembly SIMD');
      await page.getByRole('switch', { name: 'Use SIMD' }).uncheck();
      expect(await counted('The JavaScript loop ran')).toBe(withSimd);
    }));
});
