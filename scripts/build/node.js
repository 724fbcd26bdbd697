import { mkdir, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { bundle, program, root, sourceOf } from './bundle.js';
import { writeModuleWrapper } from './module-wrapper.js';

const programs = join(root, 'dist/programs');

/**
 * Gives `embed-lazily:./file.js` a file of its own, which an import of the library then need not
 * scan. It is reached by a plain `require`, so an application's bundler takes it along.
 */
const programFiles = {
  name: 'program-files',
  setup(bundler) {
    bundler.onResolve({ filter: /^embed-lazily:/ }, (request) => ({
      path: sourceOf(request),
      namespace: 'program-file',
    }));
    bundler.onResolve({ filter: /./, namespace: 'program-file' }, () => ({ external: true }));
    bundler.onLoad({ filter: /./, namespace: 'program-file' }, async ({ path }) => {
      const file = `${basename(path, '.ts')}.cjs`;
      const text = await program(path, bundler.initialOptions);
      await writeFile(join(programs, file), `module.exports = ${JSON.stringify(text)};\n`);
      return { contents: `export default () => require('./programs/${file}');` };
    });
  },
};

/** Builds dist/node.cjs with its programs, and dist/node.mjs as a wrapper around it. */
export async function buildNode() {
  await mkdir(programs, { recursive: true });
  await bundle({
    entryPoints: ['packages/pariter/src/node/index.ts'],
    outfile: 'dist/node.cjs',
    platform: 'node',
    format: 'cjs',
    plugins: [programFiles],
  });
  await writeModuleWrapper('node');
}
