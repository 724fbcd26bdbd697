// Configures the default i18next instance from a JSON file, with top-level await.
import { compare } from '../compare.cjs';
import { readFile } from 'node:fs/promises';
import i18next from 'i18next';

const resources = JSON.parse(
  await readFile(new URL('./lib/messages.json', import.meta.url), 'utf8'),
);
await i18next.init({ lng: 'fr', fallbackLng: 'en', resources });

const items = [
  { name: 'Ana', count: 1 },
  { name: 'Luc', count: 3 },
  { name: 'Mia', count: 0 },
  { name: 'Tom', count: 12 },
];
await compare(items, {
  parallel: (source) =>
    source.map(({ name, count }) => i18next.t('cart', { name, count })).collect(),
  loop: (list) => list.map(({ name, count }) => i18next.t('cart', { name, count })),
});
