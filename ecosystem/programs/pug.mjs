// Configures pug with a global filter and compiles a template that uses it.
import { compare } from '../compare.cjs';
import pug from 'pug';

pug.filters.shout = (text) => text.toUpperCase();

const card = pug.compile(`
article
  h2= title
  if soldOut
    strong
      :shout sold out
`);

const items = [
  { title: 'Lamp', soldOut: true },
  { title: 'Desk', soldOut: false },
  { title: 'Pen & ink', soldOut: true },
  { title: 'Rug', soldOut: false },
];
await compare(items, {
  parallel: (source) => source.map((product) => card(product)).collect(),
  loop: (list) => list.map((product) => card(product)),
});
