import { createHash } from 'node:crypto';
import { appendFile, mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { transform } from 'esbuild';
import { buildBullmq } from './bullmq.js';
import { bundle, root } from './bundle.js';
import { writeModuleWrapper } from './module-wrapper.js';
import { split } from './split.js';

const dist = join(root, 'dist');
const sources = join(root, 'packages/pariter/src/node');

/** The parts that are loaded before each other part, whose modules it can therefore count on. */
const PARTS = {
  library: [],
  worker: [],
  decoder: [],
  simd: [],
  coverage: ['library'],
  parser: ['library'],
  capturing: ['library'],
  sharing: ['library'],
  'set-up': ['library'],
  importing: ['library'],
  hosting: ['worker'],
  checking: ['library', 'worker'],
  cluster: ['sharing'],
};

const emitParts = {
  name: 'emit-parts',
  buildStart() {
    const idOf = (name) => join(sources, `parts/${name}.ts`);
    for (const [name, before] of Object.entries(PARTS)) {
      this.emitFile({
        type: 'chunk',
        id: idOf(name),
        fileName: `${name}.js`,
        preserveSignature: 'allow-extension',
        implicitlyLoadedAfterOneOf: before.length > 0 ? before.map(idOf) : undefined,
      });
    }
  },
};

/** The text of each part, and of each chunk that several share, as `PartLoader` runs it. */
async function buildParts() {
  let count = 0;
  const chunks = await split({
    platform: 'node',
    external: ['pariter:loader'],
    plugins: [emitParts],
    output: {
      format: 'cjs',
      chunkFileNames: () => `shared-${++count}.js`,
      hoistTransitiveImports: false,
    },
  });
  const texts = {};
  for (const { fileName, code } of chunks) {
    // Top-level names stay, for stack traces.
    const options = { minify: true, lineLimit: 200, target: 'es2022' };
    const text = `(function(exports,require){${(await transform(code, options)).code}})`;
    if (Buffer.byteLength(text) !== text.length) throw new Error(`${fileName} is not all ASCII.`);
    texts[fileName.slice(0, -'.js'.length)] = text;
  }
  return texts;
}

/** Writes the parts twice: as files to read, and as one module for an application's bundler. */
async function writeParts(texts) {
  const json = JSON.stringify(texts);
  // Beside a bundle, a folder of a plainer name could be the application's, or another release's.
  const folder = `parts-${createHash('sha256').update(json).digest('hex').slice(0, 12)}`;
  await mkdir(join(dist, folder), { recursive: true });
  for (const [name, text] of Object.entries(texts))
    await writeFile(join(dist, folder, `${name}.js`), text);
  await writeFile(join(dist, 'parts.cjs'), `module.exports = ${json};\n`);
  for (const old of await readdir(dist)) {
    if (/^(parts-|programs$)/.test(old) && old !== folder)
      await rm(join(dist, old), { recursive: true });
  }
  return folder;
}

const locateParts = (folder) => ({
  name: 'locate-parts',
  setup(bundler) {
    const namespace = 'parts';
    bundler.onResolve({ filter: /^pariter:parts$/ }, ({ path }) => ({ path, namespace }));
    bundler.onResolve({ filter: /./, namespace }, () => ({ external: true }));
    bundler.onLoad({ filter: /./, namespace }, () => ({
      contents: `export const folder = '${folder}';
        export const embedded = () => require('./parts.cjs');`,
    }));
  },
});

/** Builds dist/node.cjs with its parts, and dist/node.mjs as a wrapper around it. */
export async function buildNode() {
  const folder = await writeParts(await buildParts());
  await bundle({
    stdin: {
      contents: "import library from './index.ts';\nmodule.exports = library;",
      resolveDir: sources,
    },
    outfile: 'dist/node.cjs',
    platform: 'node',
    format: 'cjs',
    logOverride: { 'commonjs-variable-in-esm': 'silent' },
    plugins: [locateParts(folder)],
  });
  await buildBullmq(folder.slice('parts-'.length));
  const names = await writeModuleWrapper('node');
  // Node finds the names here when a module imports a CommonJS package that passes them on.
  await appendFile(join(dist, 'node.cjs'), `0 && (module.exports = { ${names} });\n`);
}
