/**
 * Opens `url`, whose script sets the global `outcome` to a promise. Gives that promise's value, the
 * warnings that the page printed and the addresses that it asked for. Those that match `lost` fail.
 */
export async function outcomeOf(browser, url, { lost } = {}) {
  const page = await browser.newPage();
  const warnings = [];
  const requests = [];
  page.on('console', (message) => message.type() === 'warning' && warnings.push(message.text()));
  page.on('request', (request) => requests.push(request.url()));
  if (lost) await page.route(lost, (route) => route.abort());
  const crashed = new Promise((_, reject) => page.on('pageerror', reject));
  async function read() {
    await page.goto(url, { timeout: 0 });
    return page.evaluate('globalThis.outcome ?? Promise.reject(new Error("No script has run."))');
  }
  try {
    return { value: await Promise.race([read(), crashed]), warnings, requests };
  } finally {
    await page.close();
  }
}
