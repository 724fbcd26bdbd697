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

/** Gives `embed:./file.js` the text that `load(path of the source, options)` returns. */
function embedWith(load) {
  return {
    name: 'embed',
    setup(bundler) {
      bundler.onResolve({ filter: /^embed:/ }, ({ path, resolveDir }) => ({
        // Relative, since the path is printed in the bundle.
        path: relative(root, join(resolveDir, path.slice('embed:'.length).replace(/\.js$/, '.ts'))),
        namespace: 'embed',
      }));
      bundler.onLoad({ filter: /./, namespace: 'embed' }, async ({ path }) => ({
        contents: await load(join(root, path), bundler.initialOptions),
        loader: 'text',
      }));
    },
  };
}

/** An expression whose value is the `main` export of `entry`, with all that it imports. */
async function program(entry, { platform, minify, define }) {
  const { outputFiles } = await run({
    entryPoints: [entry],
    platform,
    minify,
    define,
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
