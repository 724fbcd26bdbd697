import { dirname, join } from 'node:path';
import { transform } from 'esbuild';
// Rollup 5 needs a newer Node than an install from git may have.
import { rollup } from 'rollup-4';
import { bundle, root } from './bundle.js';

const FOREIGN = '\0foreign:';

/** Has esbuild compile each source file, and bundle each third-party package and `embed:` text. */
const sources = (platform) => ({
  name: 'sources',
  resolveId(id, importer) {
    const [, name] = /^@pariter\/(.*)/.exec(id) ?? [];
    if (name) return join(root, `packages/${name}/src/index.ts`);
    if (id.startsWith('node:')) return { id, external: true };
    if (id.startsWith(root)) return id;
    if (id.startsWith('.')) return join(dirname(importer), id.replace(/\.js$/, '.ts'));
    return FOREIGN + (id.startsWith('embed:') ? `${id}\0${dirname(importer)}` : id);
  },
  async load(key) {
    if (!key.startsWith(FOREIGN)) return undefined;
    const [id, resolveDir = root] = key.slice(FOREIGN.length).split('\0');
    const contents = `import * as all from '${id}'; export * from '${id}'; export default all.default;`;
    const { outputFiles } = await bundle({
      stdin: { contents, resolveDir },
      platform,
      format: 'esm',
      mainFields: ['module', 'main'],
      logOverride: { 'import-is-undefined': 'silent' },
      write: false,
    });
    return outputFiles[0].text;
  },
  async transform(text, id) {
    if (!id.endsWith('.ts')) return undefined;
    return (await transform(text, { loader: 'ts', target: 'es2022' })).code;
  },
});

/**
 * Bundles entries that share modules, and gives the chunks. Rollup puts a module with the entries
 * that use it, where esbuild would put it with all that import its package's index.
 */
export async function split({
  platform,
  plugins = [],
  hasEffects = () => false,
  output,
  ...options
}) {
  const built = await rollup({
    ...options,
    plugins: [...plugins, sources(platform)],
    treeshake: { moduleSideEffects: hasEffects },
    onwarn({ code, message }) {
      if (code !== 'CIRCULAR_DEPENDENCY') throw new Error(message);
    },
  });
  const { output: chunks } = await built.generate({ generatedCode: 'es2015', ...output });
  await built.close();
  return chunks;
}
