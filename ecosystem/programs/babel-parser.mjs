import { compare } from '../compare.cjs';
import { parse } from '@babel/parser';

const items = ['const a = 1', 'import x from "y"', 'f(/a/g, 1n)', 'class A {}'];
await compare(items, {
  parallel: (source) => source.map((src) => parse(src, { sourceType: 'module' })).collect(),
  loop: (list) => list.map((src) => parse(src, { sourceType: 'module' })),
});
