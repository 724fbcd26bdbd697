// Configures pluralize with irregular and uncountable words, in loops over lists.
import { compare } from '../compare.cjs';
import pluralize from 'pluralize';

const irregular = [
  ['schema', 'schemas'],
  ['index', 'indexes'],
  ['person', 'persons'],
];
for (const [one, many] of irregular) pluralize.addIrregularRule(one, many);
['feedback', 'metadata'].forEach((word) => pluralize.addUncountableRule(word));

const items = ['schema', 'index', 'person', 'feedback', 'invoice', 'category'];
await compare(items, {
  parallel: (source) => source.map((model) => ({ model, table: pluralize(model) })).collect(),
  loop: (list) => list.map((model) => ({ model, table: pluralize(model) })),
});
