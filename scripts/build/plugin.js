import { readFile } from 'node:fs/promises';
import { bundle } from './bundle.js';
import { writeModuleWrapper } from './module-wrapper.js';

/** unplugin loads one dependency through `createRequire`, which would leave it out of the bundle. */
const bundleRequired = {
  name: 'bundle-required',
  setup(bundler) {
    bundler.onLoad({ filter: /unplugin[\\/]dist[\\/]index\.mjs$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8')).replaceAll('__require("', 'require("'),
    }));
  },
};

/** Builds dist/plugin.cjs, and dist/plugin.mjs as a wrapper around it. */
export async function buildPlugin() {
  await bundle({
    entryPoints: ['packages/pariter/src/plugin.ts'],
    outfile: 'dist/plugin.cjs',
    platform: 'node',
    format: 'cjs',
    define: { 'import.meta.url': '__filename', 'import.meta.dirname': '__dirname' },
    plugins: [bundleRequired],
  });
  await writeModuleWrapper('plugin');
}
