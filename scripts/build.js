import { writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';

const root = join(import.meta.dirname, '..');
const shared = { absWorkingDir: root, bundle: true, target: 'es2022', logLevel: 'warning' };

/** Resolves `embed:./file.js` to that file's bundle as a string, so no worker file can be lost. */
const embed = {
  name: 'embed',
  setup(bundler) {
    bundler.onResolve({ filter: /^embed:/ }, ({ path, resolveDir }) => ({
      path: join(resolveDir, path.slice('embed:'.length).replace(/\.js$/, '.ts')),
      namespace: 'embed',
    }));
    bundler.onLoad({ filter: /./, namespace: 'embed' }, async ({ path }) => {
      const { outputFiles } = await build({
        ...shared,
        entryPoints: [path],
        platform: bundler.initialOptions.platform,
        format: 'iife',
        globalName: 'entry',
        write: false,
      });
      return {
        contents: `(() => {\n${outputFiles[0].text}return entry.main;\n})()`,
        loader: 'text',
      };
    });
  },
};

await build({
  ...shared,
  entryPoints: ['packages/pariter/src/node/index.ts'],
  outfile: 'dist/node.cjs',
  platform: 'node',
  format: 'cjs',
  plugins: [embed],
});

// `import` and `require` share one copy of the library, and so one default pool.
const names = Object.keys(createRequire(import.meta.url)('../dist/node.cjs'));
await writeFile(
  join(root, 'dist/node.mjs'),
  `import pariter from './node.cjs';\nexport const { ${names.join(', ')} } = pariter;\n`,
);
