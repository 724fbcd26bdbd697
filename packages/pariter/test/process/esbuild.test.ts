import { realpathSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { node, root } from '../closures/project.js';
import { application } from './support.js';

test('the esbuild plugin takes decorators, and hashes what it excludes', async () => {
  const main = `import { build } from 'esbuild';
    import { esbuild } from 'pariter/plugin';
    async function built(options) {
      const { outputFiles: [file] } = await build({
        entryPoints: ['app.js'], bundle: true, outdir: 'out', entryNames: '[hash]', write: false,
        plugins: [esbuild(options)],
      });
      return { path: file.path, value: new Function(\`\${file.text}; return globalThis.value\`)() };
    }
    print(await built(), await built(), await built({ exclude: [/app/] }));`;
  const app = `let step = 2;
    const doubled = (method) => () => step++ * method();
    class Counter { @doubled count() { return 3; } }
    globalThis.value = new Counter().count();`;
  const folder = application({ 'main.mjs': main, 'app.js': app });
  const esbuild = realpathSync(join(root, 'node_modules/esbuild'));
  symlinkSync(esbuild, join(folder, 'node_modules/esbuild'), 'junction');
  const [first, again, excluding] = JSON.parse(await node(folder, ['main.mjs']));
  expect(first).toEqual({ path: again.path, value: 6 });
  expect(excluding.path).not.toBe(first.path);
});
