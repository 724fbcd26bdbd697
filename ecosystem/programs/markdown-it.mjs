import { compare } from '../compare.cjs';
import MarkdownIt from 'markdown-it';
import anchor from 'markdown-it-anchor';
import footnote from 'markdown-it-footnote';
const md = new MarkdownIt({ linkify: true }).use(anchor).use(footnote);

const items = ['# Hi\n\ntext[^1]\n\n[^1]: note', '## Two\nsee example.com', '*a* &amp; b', '> q'];
await compare(items, {
  parallel: (source) => source.map((src) => md.render(src)).collect(),
  loop: (list) => list.map((src) => md.render(src)),
});
