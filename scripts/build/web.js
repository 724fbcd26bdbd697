import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { bundle, root } from './bundle.js';
import { split } from './split.js';

const sources = join(root, 'packages/pariter/src/web');
const outdir = join(root, 'dist/web');
/** The lazy parts that share no state with the rest, and are bundled apart. */
const APART = ['parser', 'simd', 'worker', 'without-eval'];

/** An entry that installs the library, and registers each export in a call that a bundler can drop. */
async function entryText() {
  const { metafile } = await bundle({
    entryPoints: [join(sources, 'exports.ts')],
    format: 'esm',
    write: false,
  });
  const [{ exports }] = Object.values(metafile.outputs);
  return [
    "import { registerExport } from '@pariter/transfer';",
    "import * as library from './exports.js';",
    "import './index.js';",
    ...exports.map(
      (name) =>
        `export const ${name} = /* @__PURE__ */ registerExport('${name}', library.${name});`,
    ),
  ].join('\n');
}

async function buildEntry() {
  const input = join(sources, 'entry.js');
  const entry = {
    name: 'entry',
    load: (id) => (id === input ? entryText() : undefined),
    resolveId(id) {
      const name = APART.find((each) => id === `./lazy/${each}.js`);
      return name && { id: `./pariter-${name}.js`, external: true };
    },
  };
  const chunks = await split({
    input,
    platform: 'browser',
    plugins: [entry],
    hasEffects: (id) => id === join(sources, 'index.ts'),
    output: {
      format: 'es',
      entryFileNames: 'index.js',
      chunkFileNames: ({ name }) => (name === 'sharing' ? 'pariter-sharing.js' : 'engine.js'),
      minifyInternalExports: false,
    },
  });
  await mkdir(outdir, { recursive: true });
  for (const { fileName, code } of chunks) await writeFile(join(outdir, fileName), code);
}

/** Builds dist/web. Each `import()` stays, for the application's bundler to make a chunk of. */
export async function buildWeb() {
  await Promise.all([
    buildEntry(),
    bundle({
      platform: 'browser',
      format: 'esm',
      entryPoints: APART.map((name) => join(sources, `lazy/${name}.ts`)),
      entryNames: 'pariter-[name]',
      outdir,
    }),
  ]);
}
