import { createUnplugin } from 'unplugin';
import { setUpEsbuild } from './bundlers/esbuild.js';
import { probeChunk } from './bundlers/rollup.js';
import { viteHooks } from './bundlers/vite.js';
import { applyToWebpack } from './bundlers/webpack.js';
import { excludesOf, type ExcludeFilter, type PluginOptions } from './options.js';

export type { PluginOptions };

// Probes go into a bundler's output, not its input. There, types and JSX are gone, unused code has
// been dropped, and the variables that the bundler itself adds to functions are visible.
const plugin = createUnplugin<ExcludeFilter, false>((excludes) => ({
  name: 'pariter',
  vite: viteHooks(excludes),
  rollup: { renderChunk: (code, chunk) => probeChunk(code, chunk, excludes) },
  esbuild: { setup: (build) => setUpEsbuild(build, excludes) },
  webpack: (compiler) => applyToWebpack(compiler, excludes),
}));

// The results' types are spelt out so that a user needs only their own bundler's types installed.

/**
 * Lets callbacks capture variables in an application that Vite builds or serves.
 *
 * @example
 * import { vite as pariter } from 'pariter/plugin';
 * export default { plugins: [pariter()] };
 */
export function vite(options?: PluginOptions): { name: string } {
  return plugin.vite(excludesOf(options));
}

/**
 * Lets callbacks capture variables in an application that Rollup builds.
 *
 * @example
 * import { rollup as pariter } from 'pariter/plugin';
 * export default { input: 'main.js', plugins: [nodeResolve({ browser: true }), pariter()] };
 */
export function rollup(options?: PluginOptions): { name: string } {
  return plugin.rollup(excludesOf(options));
}

/**
 * Lets callbacks capture variables in an application that esbuild builds.
 *
 * @example
 * import { esbuild as pariter } from 'pariter/plugin';
 * await build({ entryPoints: ['main.js'], bundle: true, outdir: 'dist', plugins: [pariter()] });
 */
export function esbuild(options?: PluginOptions): {
  name: string;
  setup(build: unknown): void | Promise<void>;
} {
  return plugin.esbuild(excludesOf(options));
}

/**
 * Lets callbacks capture variables in an application that webpack builds.
 *
 * @example
 * import { webpack as pariter } from 'pariter/plugin';
 * export default { entry: './main.js', plugins: [pariter()] };
 */
export function webpack(options?: PluginOptions): { apply(compiler: unknown): void } {
  return plugin.webpack(excludesOf(options));
}
