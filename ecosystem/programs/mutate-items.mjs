import { compare } from '../compare.cjs';
function enrich(u) {
  u.slug = u.name.toLowerCase();
  return u;
}

const items = () => ['A', 'B', 'C', 'D'].map((name) => ({ name }));
await compare(items, {
  parallel: (source) => source.map((u) => enrich(u)).collect(),
  loop: (list) => list.map((u) => enrich(u)),
});
