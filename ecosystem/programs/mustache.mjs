// Configures mustache's delimiters and escaping for LaTeX by assigning to its members.
import { compare } from '../compare.cjs';
import Mustache from 'mustache';

Mustache.tags = ['<<', '>>'];
Mustache.escape = (text) => String(text).replace(/[&%$#_]/g, '\\$&');

const row = '\\textbf{<<label>>} & <<value>> \\\\';
const items = [
  { label: 'R&D', value: '12%' },
  { label: 'net_sales', value: '$40' },
  { label: 'Rank', value: '#1' },
  { label: 'Staff', value: 31 },
];
await compare(items, {
  parallel: (source) => source.map((entry) => Mustache.render(row, entry)).collect(),
  loop: (list) => list.map((entry) => Mustache.render(row, entry)),
});
