// Configures a module-level Turndown service with options and rules.
import { compare } from '../compare.cjs';
import TurndownService from 'turndown';

const turndown = new TurndownService({ headingStyle: 'atx' });
turndown.addRule('strikethrough', {
  filter: ['del', 's'],
  replacement: (content) => `~~${content}~~`,
});
turndown.keep(['kbd']).remove('aside');

const items = [
  '<h1>Release notes</h1>',
  '<p>Now <del>$20</del> $15</p>',
  '<p>Press <kbd>Esc</kbd></p>',
  '<p>Story</p><aside>Advert</aside>',
];
await compare(items, {
  parallel: (source) => source.map((html) => turndown.turndown(html)).collect(),
  loop: (list) => list.map((html) => turndown.turndown(html)),
});
