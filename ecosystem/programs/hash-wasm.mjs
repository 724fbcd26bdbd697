import { compare } from '../compare.cjs';
import { sha256 } from 'hash-wasm';

const items = ['a', 'b', 'c', 'd'];
await compare(items, {
  parallel: (source) => source.mapAsync((s) => sha256(s)).collect(),
  loop: (list) => Promise.all(list.map((s) => sha256(s))),
});
