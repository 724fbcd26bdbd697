import { compare } from '../compare.cjs';
import Fuse from 'fuse.js';
const books = [{ title: 'Old Man War' }, { title: 'The Lock Artist' }, { title: 'HTML5' }];
const fuse = new Fuse(books, { keys: ['title'], includeScore: true });

const items = ['old', 'lok', 'html', 'artst'];
await compare(items, {
  parallel: (source) => source.map((q) => fuse.search(q)).collect(),
  loop: (list) => list.map((q) => fuse.search(q)),
});
