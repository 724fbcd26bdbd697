// Configures html-to-text's selectors in a factory function that returns the converter.
import { compare } from '../compare.cjs';
import { createConverter } from './lib/plain-text.mjs';

const toText = createConverter({ baseUrl: 'https://example.com' });

const items = [
  '<h1>Order shipped</h1><p>It is on its way.</p>',
  '<p>Visit <a href="/account">your account</a>.</p>',
  '<p><img src="logo.png" alt="Logo">Thanks for joining.</p>',
  '<ul><li>Tea</li><li>Milk</li></ul>',
];

await compare(items, {
  parallel: (source) => source.map((html) => toText(html)).collect(),
  loop: (list) => list.map((html) => toText(html)),
});
