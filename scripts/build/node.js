import { writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { bundle, root } from './bundle.js';

/** Builds dist/node.cjs, and dist/node.mjs as a wrapper around it. */
export async function buildNode() {
  await bundle({
    entryPoints: ['packages/pariter/src/node/index.ts'],
    outfile: 'dist/node.cjs',
    platform: 'node',
    format: 'cjs',
  });

  // `import` and `require` share one copy of the library, and so one default pool.
  const names = Object.keys(createRequire(import.meta.url)(join(root, 'dist/node.cjs')));
  await writeFile(
    join(root, 'dist/node.mjs'),
    `import pariter from './node.cjs';\nexport const { ${names.join(', ')} } = pariter;\n`,
  );
}
