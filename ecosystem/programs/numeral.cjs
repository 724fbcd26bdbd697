// Configures numeral's locale and formats in a configure() function called at the top.
const { compare } = require('../compare.cjs');
const numeral = require('numeral');
require('numeral/locales/fr');

function configure(locale) {
  numeral.locale(locale);
  numeral.defaultFormat('0,0.00 $');
  numeral.nullFormat('n/d');
}

configure('fr');

const items = [1234.5, 0.99, null, 1000000, -42];

async function main() {
  await compare(items, {
    parallel: (source) => source.map((amount) => numeral(amount).format()).collect(),
    loop: (list) => list.map((amount) => numeral(amount).format()),
  });
}

main();
