// Configures transliteration's global replacements with German spellings at the top level.
const { transliterate } = require('transliteration');
const { compare } = require('../compare.cjs');

transliterate.config({ replace: { ä: 'ae', ö: 'oe', ü: 'ue' }, trim: true });

const items = ['Jürgen Möller', ' Käthe Groß ', 'Анна Петрова', 'Νίκος Παππάς', 'John Smith'];

compare(items, {
  parallel: (source) => source.map((name) => transliterate(name).toUpperCase()).collect(),
  loop: (list) => list.map((name) => transliterate(name).toUpperCase()),
});
