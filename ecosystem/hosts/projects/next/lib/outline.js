import { Parser } from 'commonmark';

const parser = new Parser({ smart: true });

const slugOf = (title) => title.toLowerCase().replace(/\W+/g, '-');

export function outlineOf(markdown, depth) {
  const headings = [];
  for (let node = parser.parse(markdown).firstChild; node; node = node.next)
    if (node.type === 'heading' && node.level <= depth)
      headings.push(slugOf(node.firstChild.literal));
  return headings;
}
