// Configures Remarkable with typography and the linkify plugin through a chained call.
const { Remarkable } = require('remarkable');
const { linkify } = require('remarkable/linkify');
const { compare } = require('../compare.cjs');

const md = new Remarkable({ typographer: true })
  .use(linkify)
  .use((parser) => parser.inline.ruler.enable(['mark', 'sup']));

const items = [
  'See https://example.com for details',
  'This is ==important== (c) 2024',
  'The room is 20 m^2^',
  'Just *one* more thing...',
];

compare(items, {
  parallel: (source) => source.map((note) => md.render(note).trim()).collect(),
  loop: (list) => list.map((note) => md.render(note).trim()),
});
