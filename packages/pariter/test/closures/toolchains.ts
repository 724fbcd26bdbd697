import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync, type BuildOptions } from 'esbuild';
import ts from 'typescript';
import { node, root } from './project.js';

/** Runs a project's main.js, which exports `done`: a promise for the end of its work. */
export type Toolchain = (project: string) => Promise<unknown>;

const REQUIRE = `const require = process.getBuiltinModule('module').createRequire(import.meta.url);`;

const write = (project: string, file: string, text: string | object) =>
  writeFileSync(join(project, file), typeof text === 'string' ? text : JSON.stringify(text));

/** Replaces the project's files that match `pattern` by the JavaScript that tsc makes of them. */
function transpile(project: string, pattern: RegExp, target: string, module: string): void {
  const options = { target, module, esModuleInterop: true, downlevelIteration: true };
  const { options: compilerOptions } = ts.convertCompilerOptionsFromJson(options, project);
  for (const file of readdirSync(project).filter((name) => pattern.test(name))) {
    const source = readFileSync(join(project, file), 'utf8');
    rmSync(join(project, file));
    const { outputText } = ts.transpileModule(source, { compilerOptions });
    write(project, file.replace(/ts$/, 'js'), outputText);
  }
  write(project, 'package.json', { type: module === 'commonjs' ? 'commonjs' : 'module' });
}

const tsc =
  (target: string, module: string, pattern = /\.[jt]s$/): Toolchain =>
  (project) => {
    transpile(project, pattern, target, module);
    return node(project, ['main.js']);
  };

const tsx =
  (type: string): Toolchain =>
  (project) => {
    write(project, 'package.json', { type });
    write(project, 'tsconfig.json', { compilerOptions: { allowJs: true } });
    write(project, 'start.ts', `import './main.js';`);
    return node(project, ['--import=tsx', 'start.ts']);
  };

const esbuild =
  (options: BuildOptions): Toolchain =>
  (project) => {
    const outfile = join(project, options.format === 'esm' ? 'bundle.mjs' : 'bundle.cjs');
    const entryPoints = [join(project, 'main.js')];
    buildSync({ entryPoints, outfile, bundle: true, platform: 'node', ...options });
    return node(project, [outfile], {
      MINIFIED: options.minify ? '1' : '',
    });
  };

const tsJest: Toolchain = (project) => {
  const tsconfig = {
    target: 'ES2022',
    allowJs: true,
    esModuleInterop: true,
    isolatedModules: true,
  };
  write(project, 'package.json', {
    jest: {
      transform: { '\\.[jt]s$': ['ts-jest', { tsconfig }] },
      transformIgnorePatterns: ['/node_modules/(?!\\.pnpm/|p-limit/|yocto-queue/)'],
      moduleNameMapper: { '^(\\./.*)\\.js$': '$1' },
      cacheDirectory: join(project, 'cache'),
      coverageThreshold: { './helpers.js': { statements: 50 } },
    },
  });
  write(project, 'main.test.ts', `test('main', () => require('./main.js').done, 100_000);`);
  return node(project, [join(root, 'node_modules/jest/bin/jest.js'), '--coverage', '--runInBand']);
};

const vitest: Toolchain = (project) => {
  write(project, 'package.json', { type: 'module' });
  const body = `test('main', async () => (await import('./main.js')).done, 100_000);`;
  write(project, 'main.test.ts', `import { test } from 'vitest';\n${body}`);
  return node(project, ['node_modules/vitest/vitest.mjs', 'run']);
};

export const toolchains: Record<string, Toolchain> = {
  'plain ES modules': tsc('esnext', 'esnext', /\.ts$/),
  CommonJS: tsc('esnext', 'commonjs'),
  'tsc for ES2015': tsc('es2015', 'commonjs'),
  'tsc for ES5': tsc('es5', 'commonjs'),
  'tsx with ES modules': tsx('module'),
  'tsx with CommonJS': tsx('commonjs'),
  'esbuild, minified': esbuild({
    minify: true,
    format: 'esm',
    packages: 'external',
    banner: { js: REQUIRE },
  }),
  'esbuild with keepNames': esbuild({ keepNames: true, target: 'es2016', packages: 'external' }),
  'esbuild, with pariter and small packages inside': esbuild({
    minify: true,
    keepNames: true,
    external: ['lodash', 'zod'],
  }),
  'ts-jest with coverage': tsJest,
  Vitest: vitest,
};
