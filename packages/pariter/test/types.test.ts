// The files in types/ are never run: they pass if they compile against the built declarations.
import { join, relative } from 'node:path';
import ts from 'typescript';

const folder = join(__dirname, 'types');
const { config } = ts.readConfigFile(join(folder, 'tsconfig.json'), ts.sys.readFile);
const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, folder);
const host = ts.createCompilerHost(options);
const program = ts.createProgram(fileNames, options, host);

test.each(fileNames.map((file) => relative(folder, file)))('%s compiles', (name) => {
  const file = program.getSourceFile(join(folder, name));
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program, file), host)).toBe('');
});
