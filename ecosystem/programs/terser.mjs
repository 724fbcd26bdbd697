import { compare } from '../compare.cjs';
import { minify } from 'terser';
const options = { mangle: true, compress: { passes: 2 } };

const items = [
  'function add(first, second) { return first + second; }',
  'var x = 1 + 2;',
  'if (true) console.log(1)',
  'let a = () => { return 1 }',
];
await compare(items, {
  parallel: (source) =>
    source.mapAsync(async (code) => (await minify(code, options)).code).collect(),
  loop: (list) => Promise.all(list.map(async (code) => (await minify(code, options)).code)),
});
