import { createHash } from 'node:crypto';
import { appendFile, mkdir, rm, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { bundle, program, root, sourceOf } from './bundle.js';
import { writeModuleWrapper } from './module-wrapper.js';

const dist = join(root, 'dist');

/**
 * Writes a program twice: as a file to read, and as a string that a plain `require` reaches, so
 * that an application's bundler takes it along. Gives the code of its `Program`.
 */
async function writeProgram(source, options) {
  const name = basename(source, '.ts');
  const text = await program(source, options);
  if (Buffer.byteLength(text) !== text.length) throw new Error(`${source} is not all ASCII.`);
  // Beside a bundle, a file of a plainer name could be the application's, or another version's.
  const file = `programs/${name}.${createHash('sha256').update(text).digest('hex').slice(0, 12)}.js`;
  await writeFile(join(dist, file), text);
  await writeFile(
    join(dist, `programs/${name}.cjs`),
    `module.exports = ${JSON.stringify(text)};\n`,
  );
  return `{
    name: 'pariter-${name}.js',
    file: '${file}',
    embedded: () => require('./programs/${name}.cjs'),
  }`;
}

const programFiles = {
  name: 'program-files',
  setup(bundler) {
    const namespace = 'program';
    bundler.onResolve({ filter: /^program:/ }, (request) => ({
      path: sourceOf(request),
      namespace,
    }));
    bundler.onResolve({ filter: /./, namespace }, () => ({ external: true }));
    bundler.onLoad({ filter: /./, namespace }, async ({ path }) => ({
      contents: `export default ${await writeProgram(path, bundler.initialOptions)};`,
    }));
  },
};

/** Builds dist/node.cjs with its programs, and dist/node.mjs as a wrapper around it. */
export async function buildNode() {
  await rm(join(dist, 'programs'), { recursive: true, force: true });
  await mkdir(join(dist, 'programs'), { recursive: true });
  await bundle({
    stdin: {
      contents: "import library from './loader.ts';\nmodule.exports = library;",
      resolveDir: join(root, 'packages/pariter/src/node'),
    },
    outfile: 'dist/node.cjs',
    platform: 'node',
    format: 'cjs',
    logOverride: { 'commonjs-variable-in-esm': 'silent' },
    plugins: [programFiles],
  });
  const names = await writeModuleWrapper('node');
  // Node finds the names here when a module imports a CommonJS package that passes them on.
  await appendFile(join(dist, 'node.cjs'), `0 && (module.exports = { ${names} });\n`);
}
