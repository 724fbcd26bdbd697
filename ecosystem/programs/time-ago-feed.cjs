// Configures javascript-time-ago with a default locale and further locales added in a loop.
const TimeAgo = require('javascript-time-ago');
const { compare } = require('../compare.cjs');

TimeAgo.addDefaultLocale(require('javascript-time-ago/locale/en'));
for (const code of ['de', 'fr', 'es']) {
  TimeAgo.addLocale(require(`javascript-time-ago/locale/${code}`));
}

const now = Date.UTC(2024, 5, 1, 12);
const items = [
  { lang: 'en', at: Date.UTC(2024, 5, 1, 11, 55) },
  { lang: 'de', at: Date.UTC(2024, 4, 29) },
  { lang: 'fr', at: Date.UTC(2024, 1, 1) },
  { lang: 'es', at: Date.UTC(2021, 5, 1) },
];

compare(items, {
  parallel: (source) =>
    source.map(({ lang, at }) => new TimeAgo(lang).format(at, 'round', { now })).collect(),
  loop: (list) => list.map(({ lang, at }) => new TimeAgo(lang).format(at, 'round', { now })),
});
