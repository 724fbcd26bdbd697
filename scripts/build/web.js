import { bundle } from './bundle.js';

const sources = 'packages/pariter/src/web';
const forBrowsers = { platform: 'browser', format: 'esm' };

/** Leaves `import('./lazy/…')` as it is, for the application's bundler to make a chunk of. */
const lazyImports = {
  name: 'lazy-imports',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/lazy\// }, ({ path }) => ({
      path: path.replace('lazy/', 'pariter-'),
      external: true,
    }));
  },
};

/**
 * Builds dist/web. The lazy parts share no state with the rest, and are bundled apart: with code
 * splitting, all that a package's index exports would go into one chunk.
 */
export async function buildWeb() {
  await Promise.all([
    bundle({
      ...forBrowsers,
      entryPoints: [`${sources}/index.ts`],
      outdir: 'dist/web',
      plugins: [lazyImports],
    }),
    bundle({
      ...forBrowsers,
      entryPoints: [`${sources}/lazy/*.ts`],
      entryNames: 'pariter-[name]',
      outdir: 'dist/web',
    }),
  ]);
}
