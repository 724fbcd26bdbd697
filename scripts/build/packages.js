import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { addAmbientTypes } from './ambient.js';
import { bundle, root } from './bundle.js';
import { emitted } from './types.js';

async function buildPackage(name) {
  const folder = join(root, 'packages', name);
  const { dependencies = {} } = JSON.parse(readFileSync(join(folder, 'package.json')));
  rmSync(join(folder, 'dist'), { recursive: true, force: true });
  await bundle({
    entryPoints: [join(folder, 'src/index.ts')],
    outfile: join(folder, 'dist/index.js'),
    platform: 'node',
    format: 'esm',
    external: Object.keys(dependencies),
  });
  cpSync(join(emitted, name, 'src'), join(folder, 'dist'), { recursive: true });
  addAmbientTypes(join(folder, 'dist/index.d.ts'));
}

/** Builds each `@pariter/*` package into its own dist/, once the declarations are emitted. */
export async function buildPackages() {
  const isPackage = (name) => existsSync(join(root, 'packages', name, 'package.json'));
  await Promise.all(readdirSync(join(root, 'packages')).filter(isPackage).map(buildPackage));
}
