import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import ts from 'typescript';
import { addAmbientTypes } from './ambient.js';
import { root } from './bundle.js';
import { entries } from './entries.js';

/** One declaration file for each source file, laid out as packages/ is. */
export const emitted = join(root, '.cache/types');

export function emitDeclarations() {
  rmSync(emitted, { recursive: true, force: true });
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, root, {
    noEmit: false,
    // Checking is the job of `pnpm typecheck`, and an install from git should not wait for it.
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
    stripInternal: true,
    rootDir: join(root, 'packages'),
    outDir: emitted,
  });
  const { diagnostics } = ts.createProgram(fileNames, options).emit();
  if (diagnostics.length > 0) {
    throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  }
}

/** Runs API Extractor on an entry's declarations. `outputs` holds the settings for what to write. */
export function extract({ source }, outputs, { localBuild = true } = {}) {
  const entry = join(emitted, `pariter/src/${source}.d.ts`);
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          files: [entry],
          compilerOptions: {
            target: 'ES2022',
            module: 'ESNext',
            moduleResolution: 'Bundler',
            lib: ['ES2023', 'ESNext.Disposable', 'DOM'],
            types: [],
            skipLibCheck: true,
            paths: { '@pariter/*': [join(emitted, '*/src/index.d.ts')] },
          },
        },
      },
      messages: { compilerMessageReporting: { default: { logLevel: 'error' } } },
      ...outputs,
    },
  });
  return Extractor.invoke(config, {
    localBuild,
    messageCallback: (message) => (message.handled = message.logLevel !== 'error'),
  });
}

/**
 * API Extractor turns `export type { SomeClass }` into an export of the class itself, which would
 * let a consumer compile an import that fails when it runs. Only the errors are exported as values.
 */
function exportClassesAsTypes(path) {
  const text = readFileSync(path, 'utf8');
  const typeOnly = /^export (declare (?:abstract )?class (?!\w+Error\b)(\w+))/gm;
  const names = [...text.matchAll(typeOnly)].map(([, , name]) => name);
  writeFileSync(path, `${text.replace(typeOnly, '$1')}export type { ${names.join(', ')} };\n`);
}

/** Writes one self-contained declaration file for each entry. */
export function buildTypes() {
  emitDeclarations();
  for (const entry of entries) {
    const path = join(root, 'dist', entry.rollup);
    const { succeeded } = extract(entry, { dtsRollup: { enabled: true, untrimmedFilePath: path } });
    if (!succeeded) throw new Error(`The declarations of ${entry.source}.ts cannot be rolled up.`);
    exportClassesAsTypes(path);
    addAmbientTypes(path);
    // `import` and `require` see the same classes, so values pass between code of both kinds.
    if (path.endsWith('.cts')) {
      writeFileSync(path.replace(/cts$/, 'mts'), `export * from './${entry.name}.cjs';\n`);
    }
  }
}
