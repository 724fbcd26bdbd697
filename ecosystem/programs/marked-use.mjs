import { compare } from '../compare.cjs';
import { marked } from 'marked';
marked.use({
  breaks: true,
  renderer: {
    link({ href, text }) {
      return `<a rel="nofollow" href="${href}">${text}</a>`;
    },
  },
});

const items = ['a\nb', '[x](/y)', '# t', 'plain'];
await compare(items, {
  parallel: (source) => source.map((src) => marked.parse(src)).collect(),
  loop: (list) => list.map((src) => marked.parse(src)),
});
