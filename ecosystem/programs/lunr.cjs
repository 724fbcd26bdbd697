// Configures lunr with German stemming plugins and builds an index with them.
const { compare } = require('../compare.cjs');
const lunr = require('lunr');
require('lunr-languages/lunr.stemmer.support')(lunr);
require('lunr-languages/lunr.de')(lunr);

const documents = [
  { id: 'a', text: 'Alte Häuser in der Stadt' },
  { id: 'b', text: 'Ein Haus mit Garten für Kinder' },
  { id: 'c', text: 'Bücher über Städte und Gärten' },
];
const index = lunr(function () {
  this.use(lunr.de);
  this.ref('id');
  this.field('text');
  documents.forEach((doc) => this.add(doc));
});

const items = ['haus', 'buch', 'städte', 'kindern', 'auto'];

async function main() {
  await compare(items, {
    parallel: (source) =>
      source.map((query) => index.search(query).map((hit) => hit.ref)).collect(),
    loop: (list) => list.map((query) => index.search(query).map((hit) => hit.ref)),
  });
}

main();
