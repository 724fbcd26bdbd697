import { compare } from '../compare.cjs';
import { JSDOM } from 'jsdom';

const items = [1, 2, 3, 4].map((n) => `<title>T${n}</title><p>a</p><p>b</p>`);
await compare(items, {
  parallel: (source) =>
    source
      .map((html) => {
        const { document } = new JSDOM(html).window;
        return [document.title, document.querySelectorAll('p').length];
      })
      .collect(),
  loop: (list) =>
    list.map((html) => {
      const { document } = new JSDOM(html).window;
      return [document.title, document.querySelectorAll('p').length];
    }),
});
