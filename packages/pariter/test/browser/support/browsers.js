import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const COMMANDS = {
  chromium: ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'],
  firefox: ['firefox-esr', 'firefox'],
};

const variableOf = (browser) => `PARITER_${browser.toUpperCase()}`;

/** The path of 'chromium' or 'firefox', from PARITER_CHROMIUM or PARITER_FIREFOX, or else PATH. */
export function findBrowser(browser) {
  const chosen = process.env[variableOf(browser)];
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = COMMANDS[browser].flatMap((name) => folders.map((folder) => join(folder, name)));
  return (chosen ? [chosen] : onPath).find((path) => existsSync(path));
}

/** Why a browser's tests cannot run, and the fix. */
export function missingBrowser(browser) {
  return `${browser} was not found. Install it, or set ${variableOf(browser)} to its path.`;
}

export function launchChromium() {
  return chromium.launch({
    executablePath: findBrowser('chromium'),
    args: [
      '--disable-gpu',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--disable-quic',
      '--no-first-run',
    ],
  });
}

/** Keeps a fresh profile from calling home. */
const FIREFOX_PREFERENCES = {
  'app.normandy.enabled': false,
  'app.update.disabledForTesting': true,
  'browser.aboutwelcome.enabled': false,
  'browser.newtabpage.enabled': false,
  'browser.region.network.url': '',
  'browser.region.update.enabled': false,
  'browser.safebrowsing.blockedURIs.enabled': false,
  'browser.safebrowsing.downloads.enabled': false,
  'browser.safebrowsing.malware.enabled': false,
  'browser.safebrowsing.phishing.enabled': false,
  'browser.search.update': false,
  'browser.shell.checkDefaultBrowser': false,
  'browser.startup.homepage_override.mstone': 'ignore',
  'browser.topsites.contile.enabled': false,
  'datareporting.healthreport.uploadEnabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'datareporting.usage.uploadEnabled': false,
  'dom.push.connection.enabled': false,
  'extensions.getAddons.cache.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'extensions.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'network.dns.disablePrefetch': true,
  // No name is looked up, so only the test server's literal address can be reached.
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
  'toolkit.telemetry.enabled': false,
};

/** Opens `url` in headless Firefox, which playwright-core cannot drive unless it is patched. */
export function openInFirefox(url) {
  const profile = mkdtempSync(join(tmpdir(), 'pariter-firefox-'));
  const lines = Object.entries(FIREFOX_PREFERENCES).map(
    ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`,
  );
  writeFileSync(join(profile, 'user.js'), lines.join(''));
  const args = ['--headless', '--no-remote', '--profile', profile, url];
  const env = { ...process.env, HOME: profile, MOZ_REMOTE_SETTINGS_DEVTOOLS: '1' };
  const child = spawn(findBrowser('firefox'), args, { env, stdio: 'ignore' });
  const exited = once(child, 'exit');
  return {
    exited,
    async close() {
      child.kill();
      await exited;
      rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
    },
  };
}
