import { compare } from '../compare.cjs';
import * as yaml from 'js-yaml';

const items = ['a: 1', 'd: 2024-01-01', '- &x {a: 1}\n- *x', 'k: [1, 2]'];
await compare(items, {
  parallel: (source) => source.map((s) => yaml.load(s)).collect(),
  loop: (list) => list.map((s) => yaml.load(s)),
});
