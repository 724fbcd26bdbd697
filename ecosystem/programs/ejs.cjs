// Configures EJS's delimiters by assigning to its members.
const { compare } = require('../compare.cjs');
const ejs = require('ejs');

ejs.delimiter = '?';
ejs.openDelimiter = '[';
ejs.closeDelimiter = ']';

const template = '<li>[?= title ?][? if (sale) { ?] (on sale)[? } ?]</li>';
const items = [
  { title: 'Salt & pepper', sale: true },
  { title: 'Kettle', sale: false },
  { title: '12" pan', sale: true },
  { title: 'Whisk', sale: false },
];

async function main() {
  await compare(items, {
    parallel: (source) => source.map((product) => ejs.render(template, product)).collect(),
    loop: (list) => list.map((product) => ejs.render(template, product)),
  });
}

main();
