import { compare } from '../compare.cjs';
import ts from 'typescript';
const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2019 };

const items = [
  'export const a: number = 1',
  'enum E { A }',
  'class X { private y = 1 }',
  'let z = a?.b',
];
await compare(items, {
  parallel: (source) =>
    source.map((src) => ts.transpileModule(src, { compilerOptions }).outputText).collect(),
  loop: (list) => list.map((src) => ts.transpileModule(src, { compilerOptions }).outputText),
});
