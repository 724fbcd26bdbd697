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
function sourceOf({ path, resolveDir }) {
  // Relative, since the path is printed in the bundle.
  return relative(root, join(resolveDir, path.replace(/^[a-z-]+:(.*)\.js$/, '$1.ts')));
}

/** Gives `embed:` a module's program as a string. */
const embed = {
  name: 'embed',
  setup(bundler) {
    const namespace = 'embed';
    bundler.onResolve({ filter: /^embed:/ }, (request) => ({ path: sourceOf(request), namespace }));
    bundler.onLoad({ filter: /./, namespace }, async ({ path }) => ({
      contents: `export default ${JSON.stringify(await program(path, bundler.initialOptions))};`,
    }));
  },
};

/** An expression whose value is the `main` export of `entry`, with all that it imports. */
export async function program(entry, { platform, define }) {
  const { outputFiles } = await bundle({
    entryPoints: [entry],
    platform,
    define,
    // An application's minifier cannot reach into a string. In Node, names stay for stack traces.
    minifyIdentifiers: platform === 'browser',
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    format: 'iife',
    globalName: 'entry',
    write: false,
  });
  return `(() => {\n${outputFiles[0].text}return entry.main;\n})()`;
}

/** esbuild's `build`, with worker code embedded as strings so that no worker file can be lost. */
export function bundle({ plugins = [], ...options }) {
  return run({ ...options, plugins: [...plugins, embed] });
}
