import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const root = join(__dirname, '../../../..');

const FENCED = /^( *)```(\w*).*\n([^]*?)^\1```$/gm;

export const read = (page: string) => readFileSync(join(root, page), 'utf8');

/** The manual's pages, relative to the root. */
export function pages() {
  const filesIn = (folder) => readdirSync(join(root, folder)).map((file) => `${folder}/${file}`);
  const all = ['README.md', ...filesIn('docs'), ...filesIn('docs/recipes')];
  return all.filter((page) => page.endsWith('.md'));
}

/** The `js` blocks of a page, each with the line of its opening fence. */
export function codeBlocks(markdown: string) {
  return [...markdown.matchAll(FENCED)]
    .filter(([, , language]) => language === 'js' || language === 'javascript')
    .map((match) => ({ code: match[3], line: markdown.slice(0, match.index).split('\n').length }));
}

/** The targets of links and images that point into the repository. */
export function relativeLinks(markdown: string) {
  const prose = markdown.replace(FENCED, '').replace(/`[^`\n]*`/g, '');
  return [...prose.matchAll(/\]\(([^)\s]+)|^\[[^\]]+\]: *(\S+)|\b(?:src|href)="([^"]+)/gm)]
    .map((match) => match[1] ?? match[2] ?? match[3])
    .filter((target) => !/^[a-z]+:/.test(target));
}

/** The anchors that GitHub gives to a page's headings. */
export function anchors(markdown: string) {
  return [...markdown.replace(FENCED, '').matchAll(/^#+ (.+)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}
