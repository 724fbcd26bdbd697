import { compare } from '../compare.cjs';
import * as cheerio from 'cheerio';

const items = [1, 2, 3, 4].map((n) => `<h1>T${n}</h1><a href="/${n}">x</a><a href="/z">y</a>`);
await compare(items, {
  parallel: (source) =>
    source
      .map((html) => {
        const $ = cheerio.load(html);
        return {
          title: $('h1').text(),
          links: $('a')
            .map((i, el) => $(el).attr('href'))
            .get(),
        };
      })
      .collect(),
  loop: (list) =>
    list.map((html) => {
      const $ = cheerio.load(html);
      return {
        title: $('h1').text(),
        links: $('a')
          .map((i, el) => $(el).attr('href'))
          .get(),
      };
    }),
});
