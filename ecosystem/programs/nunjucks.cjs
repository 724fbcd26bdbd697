// Configures a nunjucks environment with a filter and a global.
const { compare } = require('../compare.cjs');
const nunjucks = require('nunjucks');

const env = nunjucks.configure({ autoescape: true });
env.addFilter('money', (cents) => `$${(cents / 100).toFixed(2)}`);
env.addGlobal('shop', 'Bolt & Nut');

const template = '{{ shop }}: order {{ id }} comes to {{ total | money }}';
const items = [
  { id: 101, total: 1999 },
  { id: 102, total: 250 },
  { id: 103, total: 120000 },
  { id: 104, total: 5 },
];

async function main() {
  await compare(items, {
    parallel: (source) => source.map((order) => env.renderString(template, order)).collect(),
    loop: (list) => list.map((order) => env.renderString(template, order)),
  });
}

main();
