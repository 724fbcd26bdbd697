// Configures inflected's acronyms and irregular nouns through a re-exporting module.
import { compare } from '../compare.cjs';
import { camelize, pluralize } from './lib/inflector.mjs';

const items = ['api_key', 'search_criterion', 'feedback', 'order_line', 'person'];

await compare(items, {
  parallel: (source) =>
    source.map((name) => ({ model: camelize(name), table: pluralize(name) })).collect(),
  loop: (list) => list.map((name) => ({ model: camelize(name), table: pluralize(name) })),
});
