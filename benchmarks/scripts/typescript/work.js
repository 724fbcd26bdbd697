import ts from 'typescript';

const compilerOptions = { target: ts.ScriptTarget.ES2020, module: ts.ModuleKind.ESNext };

export const work = (text) => ts.transpileModule(text, { compilerOptions }).outputText;
