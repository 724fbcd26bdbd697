import { findBrowser, missingBrowser } from './browsers.js';

/** `describe` for tests that need a browser. Without it they are skipped aloud, or fail in CI. */
export function describeIn(browser, title, tests) {
  if (findBrowser(browser)) return describe(title, tests);
  if (process.env.PARITER_REQUIRE_BROWSERS === '1') {
    return test(title, () => {
      throw new Error(missingBrowser(browser));
    });
  }
  process.stderr.write(`SKIPPED "${title}": ${missingBrowser(browser)}\n`);
  describe.skip(title, tests);
}
