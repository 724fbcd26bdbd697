// Configures the xss package's default allow-list from a JSON file.
const { compare } = require('../compare.cjs');
const xss = require('xss');
const allowedMarkup = require('./lib/allowed-markup.json');

Object.assign(xss.whiteList, allowedMarkup);

const items = [
  '<span class="tag" id="x">news</span>',
  '<p lang="fr">Bonjour</p>',
  '<time datetime="2024-05-01">May Day</time>',
  '<marquee>sale</marquee>',
];

async function main() {
  await compare(items, {
    parallel: (source) => source.map((html) => xss(html)).collect(),
    loop: (list) => list.map((html) => xss(html)),
  });
}

main();
