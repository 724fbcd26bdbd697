import { join, relative } from 'node:path';
import { build } from 'esbuild';

export const root = join(import.meta.dirname, '../..');

/** The files of every bundle made so far, relative to the root. */
export const bundledFiles = new Set();

async function run(options) {
  const result = await build({
    absWorkingDir: root,
    bundle: true,
    target: 'es2022',
    logLevel: 'warning',
    metafile: true,
    ...options,
  });
  for (const { inputs } of Object.values(result.metafile.outputs)) {
    for (const [file, { bytesInOutput }] of Object.entries(inputs)) {
      if (bytesInOutput > 0) bundledFiles.add(file);
    }
  }
  return result;
}

/** The source file that an import such as `embed:./file.js` names. */
export function sourceOf({ path, resolveDir }) {
  // Relative, since the path is printed in the bundle.
  return relative(root, join(resolveDir, path.replace(/^[a-z-]+:(.*)\.js$/, '$1.ts')));
}

/** Gives `embed:` the text that `load(source, options)` returns, and `embed-lazily:` its getter. */
function embedWith(load) {
  return {
    name: 'embed',
    setup(bundler) {
      for (const [namespace, prefix] of [
        ['embed', ''],
        ['embed-lazily', '() => '],
      ]) {
        bundler.onResolve({ filter: new RegExp(`^${namespace}:`) }, (request) => ({
          path: sourceOf(request),
          namespace,
        }));
        bundler.onLoad({ filter: /./, namespace }, async ({ path }) => {
          const text = await load(path, bundler.initialOptions);
          return { contents: `export default ${prefix}${JSON.stringify(text)};` };
        });
      }
    },
  };
}

/** An expression whose value is the `main` export of `entry`, with all that it imports. */
export async function program(entry, { platform, define }) {
  const { outputFiles } = await run({
    entryPoints: [entry],
    platform,
    define,
    // An application's minifier cannot reach into a string. In Node, names stay for stack traces.
    ...(platform === 'browser' ? { minify: true } : { minifyWhitespace: true }),
    lineLimit: 200,
    format: 'iife',
    globalName: 'entry',
    write: false,
    // A worker starts no workers, and a program could not contain itself.
    plugins: [embedWith((path, options) => (path === entry ? '' : program(path, options)))],
  });
  return `(() => {\n${outputFiles[0].text}return entry.main;\n})()`;
}

/** esbuild's `build`, with worker code embedded as strings so that no worker file can be lost. */
export function bundle({ plugins = [], ...options }) {
  return run({ ...options, plugins: [...plugins, embedWith(program)] });
}
