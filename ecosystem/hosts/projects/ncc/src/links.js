import { Parser } from 'commonmark';

const parser = new Parser();

export function linksOf(markdown) {
  const links = new Set();
  const walker = parser.parse(markdown).walker();
  for (let event = walker.next(); event; event = walker.next())
    if (event.node.type === 'link') links.add(event.node.destination);
  return [...links];
}
