import { ok } from 'node:assert';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { esbuild as pariter } from 'pariter/plugin';
import * as browsers from '../../packages/pariter/test/browser/support/browsers.js';
import { ISOLATED, serve } from '../../packages/pariter/test/browser/support/server.js';

/** Builds a script of ../browser as an application would, and gives the folder that it is in. */
async function buildPage(script, defer) {
  const outdir = mkdtempSync(join(tmpdir(), 'pariter-bench-'));
  defer(() => rmSync(outdir, { recursive: true }));
  await build({
    entryPoints: [join(import.meta.dirname, '../browser', script)],
    outdir,
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    // The checkout's own build of pariter is not under node_modules.
    plugins: [pariter({ exclude: [/\/dist\/web\//] })],
  });
  return outdir;
}

const mandelbrotRow = (name, title, headers, atLeast) => ({
  name,
  title: `Mandelbrot into a typed array, on a page that is ${title}`,
  async run({ compare, figure, skip, defer }) {
    if (!browsers.findBrowser('chromium')) return skip(browsers.missingBrowser('chromium'));
    const server = await serve(await buildPage('mandelbrot.js', defer), headers);
    defer(() => server.close());
    const browser = await browsers.launchChromium();
    defer(() => browser.close());
    const page = await browser.newPage();
    await page.goto(server.page('mandelbrot.js'));
    const time = (side, calls) =>
      page.evaluate((args) => globalThis.bench.time(...args), [side, calls]);

    // A browser that has just started has other work to finish, on the same cores.
    await sleep(2000);
    const first = await time('pariter', 1);
    const warmUp = await time('pariter', 20);
    let longTasks = first.long + warmUp.long;
    const loops = await page.evaluate('bench.loops');
    const ms = await compare({
      ...Object.fromEntries(
        loops.map((loop) => [`loop, ${loop}`, { time: (calls) => time(loop, calls) }]),
      ),
      pariter: {
        async time(calls) {
          const sample = await time('pariter', calls);
          longTasks += sample.long;
          return sample;
        },
      },
    });
    ok((await time(loops[0], 10)).long > 0, 'The page does not notice long tasks.');

    const { pariter: parallel, ...sequential } = ms;
    figure('speed against the loop', Math.min(...Object.values(sequential)) / parallel, {
      atLeast,
    });
    figure('long tasks on the UI thread', longTasks, { unit: '', atMost: 0 });
    figure('first run, with loading', first.ms, { unit: 'ms' });
  },
});

export default {
  title: 'Chromium',
  rows: [
    mandelbrotRow('isolated', 'cross-origin isolated', ISOLATED, 1.7),
    mandelbrotRow('not-isolated', 'not isolated', {}, 1.5),
    {
      name: 'size',
      title: 'a minimal application, minified and gzipped',
      async run({ figure, defer }) {
        const folder = await buildPage('minimal.js', defer);
        const kB = (pattern) =>
          readdirSync(folder)
            .filter((file) => pattern.test(file))
            .reduce((sum, file) => sum + gzipSync(readFileSync(join(folder, file))).length, 0) /
          1e3;
        figure('with the page', kB(/^(?!pariter-)/), { unit: 'kB', atMost: 45 });
        figure('on the first parallel run', kB(/^pariter-(worker|parser|sharing)/), { unit: 'kB' });
        figure('only where eval is forbidden', kB(/^pariter-without-eval/), { unit: 'kB' });
      },
    },
  ],
};
