import { compare } from '../compare.cjs';
import Handlebars from 'handlebars';
Handlebars.registerHelper('upper', (s) => s.toUpperCase());
const template = Handlebars.compile('<p>{{upper name}}</p>');

const items = ['a', 'b', 'c', 'd'].map((name) => ({ name }));
await compare(items, {
  parallel: (source) => source.map((user) => template(user)).collect(),
  loop: (list) => list.map((user) => template(user)),
});
