import { compare } from '../compare.cjs';
import * as prettier from 'prettier';
const options = { parser: 'babel', singleQuote: true };

const items = ['const a="x"', 'function f( a ){return a}', 'let  b=[1,2]', 'if(a){b()}'];
await compare(items, {
  parallel: (source) => source.mapAsync((code) => prettier.format(code, options)).collect(),
  loop: (list) => Promise.all(list.map((code) => prettier.format(code, options))),
});
