import { basename, dirname } from 'node:path';
import { buildSync } from 'esbuild';
import { root, run, tool } from './project.js';

/** Bundles a Node application into one file, whose extension gives the format. */
type Bundler = (entry: string, outfile: string) => void;

const withEsbuild =
  (format: 'esm' | 'cjs', minify: boolean): Bundler =>
  (entry, outfile) => {
    const options = { outfile, format, minify, bundle: true, platform: 'node' } as const;
    expect(buildSync({ entryPoints: [entry], ...options }).warnings).toEqual([]);
  };

const withRollup: Bundler = (entry, outfile) => {
  const plugins = ["--plugin=node-resolve={exportConditions:['node']}", '--plugin=commonjs'];
  run(root, tool('rollup'), entry, '--format=es', `--file=${outfile}`, ...plugins);
};

const withWebpack: Bundler = (entry, outfile) => {
  const output = { path: dirname(outfile), filename: basename(outfile) };
  const config = JSON.stringify({ mode: 'production', target: 'node', entry, output });
  const report = '(error, stats) => console.log(error ?? stats.toString("errors-warnings"))';
  const printed = run(root, 'node', '--eval', `require('webpack')(${config}, ${report})`);
  expect(printed).toBe('webpack compiled successfully');
};

export const bundlers: [name: string, file: string, bundle: Bundler][] = [
  ['esbuild', 'app.mjs', withEsbuild('esm', false)],
  ['esbuild', 'app.cjs', withEsbuild('cjs', false)],
  ['esbuild, minified,', 'app.mjs', withEsbuild('esm', true)],
  ['esbuild, minified,', 'app.cjs', withEsbuild('cjs', true)],
  ['Rollup', 'app.mjs', withRollup],
  ['webpack, minified,', 'app.cjs', withWebpack],
];
