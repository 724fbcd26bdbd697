// Configures slug's character map and locale in a module imported for its effect.
import slug from 'slug';
import { compare } from '../compare.cjs';
import './lib/slug-setup.mjs';

const items = ['Wir ♥ Köln', 'C# für Anfänger', 'Kaffee + Kuchen', 'Hallo Welt'];

await compare(items, {
  parallel: (source) => source.map((title) => `/blog/${slug(title)}`).collect(),
  loop: (list) => list.map((title) => `/blog/${slug(title)}`),
});
