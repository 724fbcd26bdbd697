import { compare } from '../compare.cjs';
function toRow(name, i) {
  return { id: i + 1, name };
}

const items = ['a', 'b', 'c', 'd'];
await compare(items, {
  parallel: (source) => source.map(toRow).collect(),
  loop: (list) => list.map(toRow),
});
