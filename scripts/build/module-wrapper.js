import { writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { root } from './bundle.js';

/**
 * Writes dist/<name>.mjs around dist/<name>.cjs, so that `import` and `require` share one copy. It
 * gives the names of the exports.
 *
 * Node scans each CommonJS file that a module imports for its exports, which takes longer than
 * loading it. It is given a two-line file to scan, in a form that it does not follow.
 */
export async function writeModuleWrapper(name) {
  const path = (suffix) => join(root, 'dist', name + suffix);
  const names = Object.keys(createRequire(import.meta.url)(path('.cjs'))).join(', ');
  await writeFile(
    path('-bridge.cjs'),
    `const library = require('./${name}.cjs');\nmodule.exports = library;\n`,
  );
  await writeFile(
    path('.mjs'),
    `import library from './${name}-bridge.cjs';\nexport const { ${names} } = library;\n`,
  );
  return names;
}
