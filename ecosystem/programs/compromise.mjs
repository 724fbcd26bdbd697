// Configures compromise with a plugin that adds tags, words and a method.
import { compare } from '../compare.cjs';
import nlp from 'compromise';

nlp.plugin({
  tags: { Drug: { is: 'Noun' } },
  words: { ibuprofen: 'Drug', warfarin: 'Drug', metformin: 'Drug' },
  api(View) {
    View.prototype.drugs = function () {
      return this.match('#Drug');
    };
  },
});

const items = [
  'She takes ibuprofen for the pain.',
  'Stop warfarin and start metformin today.',
  'No medication was given.',
  'Metformin was well tolerated.',
];
await compare(items, {
  parallel: (source) => source.flatMap((note) => nlp(note).drugs().out('array')).collect(),
  loop: (list) => list.flatMap((note) => nlp(note).drugs().out('array')),
});
