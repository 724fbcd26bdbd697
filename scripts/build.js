/**
 * Builds the JavaScript of `pariter` into dist/. With `--types` it adds the declarations, which
 * take longer, and with `--packages` it also builds each `@pariter/*` package.
 */
import { parseArgs } from 'node:util';
import { typesAreFresh } from './build/entries.js';
import { buildNode } from './build/node.js';
import { writeNotices } from './build/notices.js';
import { buildPlugin } from './build/plugin.js';
import { buildWeb } from './build/web.js';

const { values: flags } = parseArgs({
  options: { types: { type: 'boolean' }, packages: { type: 'boolean' } },
});

await Promise.all([buildNode(), buildWeb(), buildPlugin()]);
writeNotices();

// npm runs `prepare` twice for one install from git.
if (flags.packages || (flags.types && !typesAreFresh())) {
  await (await import('./build/types.js')).buildTypes();
}
if (flags.packages) await (await import('./build/packages.js')).buildPackages();
