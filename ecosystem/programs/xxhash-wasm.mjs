import { compare } from '../compare.cjs';
import xxhash from 'xxhash-wasm';
const { h64ToString } = await xxhash();

const items = ['a', 'b', 'c', 'd'];
await compare(items, {
  parallel: (source) => source.map((s) => h64ToString(s)).collect(),
  loop: (list) => list.map((s) => h64ToString(s)),
});
