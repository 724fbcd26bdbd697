// Configures showdown's global flavour and a named extension in a configure() function.
import { compare } from '../compare.cjs';
import showdown from 'showdown';

configure();

function configure() {
  showdown.setFlavor('github');
  showdown.setOption('noHeaderId', true);
  showdown.extension('tickets', () => [
    { type: 'lang', regex: /\bOPS-(\d+)/g, replace: '[OPS-$1](/tickets/$1)' },
  ]);
}

function toHtml(markdown) {
  return new showdown.Converter({ extensions: ['tickets'] }).makeHtml(markdown);
}

const items = ['# Changes', 'Fixes OPS-42', '~~dropped~~ kept', 'first line\nsecond line'];
await compare(items, {
  parallel: (source) => source.map((markdown) => toHtml(markdown)).collect(),
  loop: (list) => list.map((markdown) => toHtml(markdown)),
});
