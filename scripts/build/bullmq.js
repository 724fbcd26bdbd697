import { chmod, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { bundle, root } from './bundle.js';

const write = (name, text) => writeFile(join(root, 'dist', name), `${text}\n`);

const describeBuild = (version, hash) => ({
  name: 'describe-build',
  setup(bundler) {
    const namespace = 'build';
    bundler.onResolve({ filter: /^pariter:build$/ }, ({ path }) => ({ path, namespace }));
    bundler.onResolve({ filter: /./, namespace }, () => ({ external: true }));
    bundler.onLoad({ filter: /./, namespace }, () => ({
      contents: `export const version = '${version}', hash = '${hash}';
        export const library = require('./node.cjs');`,
    }));
  },
});

/** Builds `pariter/bullmq` and the command `pariter-worker`, for the parts that have `hash`. */
export async function buildBullmq(hash) {
  const { version } = JSON.parse(await readFile(join(root, 'package.json'), 'utf8'));
  const build = (name, outfile, options) =>
    bundle({
      entryPoints: [`packages/pariter/src/bullmq/${name}.ts`],
      outfile,
      platform: 'node',
      format: 'cjs',
      external: ['bullmq', 'ioredis'],
      plugins: [describeBuild(version, hash)],
      ...options,
    });
  await build('index', 'dist/bullmq.cjs');
  await build('worker', 'dist/worker.cjs', { banner: { js: '#!/usr/bin/env node' } });
  await chmod(join(root, 'dist/worker.cjs'), 0o755);
  // Node 20 reports a throw from an imported CommonJS file as unhandled, even if `import()` is caught.
  await write('bullmq-bridge.cjs', "module.exports = () => require('./bullmq.cjs');");
  await write(
    'bullmq.mjs',
    "import load from './bullmq-bridge.cjs';\nexport const { ClusterError, connectCluster } = load();",
  );
}
