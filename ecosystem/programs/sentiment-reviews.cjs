// Configures sentiment with a French word list in a lazily initialised singleton getter.
const { compare } = require('../compare.cjs');
const { getAnalyzer } = require('./lib/analyzer.cjs');

const items = [
  { language: 'fr', text: 'Repas délicieux et serveur aimable' },
  { language: 'fr', text: 'Service lent et plat froid' },
  { language: 'en', text: 'Wonderful food and friendly staff' },
  { language: 'fr', text: 'Un accueil affreux' },
];

compare(items, {
  parallel: (source) =>
    source.map(({ text, language }) => getAnalyzer().analyze(text, { language }).score).collect(),
  loop: (list) => list.map(({ text, language }) => getAnalyzer().analyze(text, { language }).score),
});
