import { compare } from '../compare.cjs';
import Papa from 'papaparse';

const items = ['a,b\n1,2', 'a,b\n3,x', 'c\ntrue', 'a;b\n1;2'];
await compare(items, {
  parallel: (source) =>
    source.map((s) => Papa.parse(s, { header: true, dynamicTyping: true })).collect(),
  loop: (list) => list.map((s) => Papa.parse(s, { header: true, dynamicTyping: true })),
});
