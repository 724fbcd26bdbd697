/** Builds the manual, with an API reference from the TSDoc, as a searchable site in .cache/site. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Application, Comment, CommentTag, Converter } from 'typedoc';
import { root } from './build/bundle.js';

const out = process.argv[2] ?? join(root, '.cache/site');
/** Each entry's source, by the name that it is imported as. */
const ENTRIES = {
  pariter: 'node/exports',
  'pariter/bullmq': 'bullmq/exports',
  'pariter/plugin': 'plugin',
};

/** The site lists its pages as the README's manual does. */
function pagesOfManual() {
  const [, manual] = readFileSync(join(root, 'README.md'), 'utf8').split('\n## Manual\n');
  return manual.split('\n### ').flatMap((section) => {
    const group = section.slice(0, section.indexOf('\n'));
    const links = section.matchAll(/^\| \[(.+?)\]\((docs\/.+?\.md)\)/gm);
    return Array.from(links, ([, title, path]) => ({ group, title, path }));
  });
}

const pages = pagesOfManual();
const app = await Application.bootstrap({
  name: 'pariter',
  tsconfig: join(root, 'tsconfig.json'),
  entryPoints: Object.values(ENTRIES).map((path) => join(root, `packages/pariter/src/${path}.ts`)),
  readme: join(root, 'README.md'),
  projectDocuments: pages.map(({ path }) => join(root, path)),
  groupOrder: [...new Set(pages.map(({ group }) => group)), '*'],
  sort: ['kind', 'source-order'],
  navigation: { includeGroups: true, includeFolders: false },
  searchInDocuments: true,
  searchInComments: true,
  highlightLanguages: ['js', 'ts', 'sh', 'json', 'http'],
  excludeInternal: true,
  disableSources: true,
  skipErrorChecking: true,
  validation: { notExported: false },
  logLevel: 'Warn',
});

app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
  for (const document of project.documents) {
    const { title, group } = pages.find(({ path }) => path.endsWith(`/${document.name}.md`));
    document.name = title;
    document.frontmatter.group = group;
  }
  for (const module of project.children) {
    module.name = Object.keys(ENTRIES).find((name) => ENTRIES[name] === module.name);
    module.comment = new Comment([], [new CommentTag('@group', [{ kind: 'text', text: 'API' }])]);
  }
});

await app.generateDocs(await app.convert(), out);
if (app.logger.hasErrors() || app.logger.hasWarnings()) process.exitCode = 1;
else console.log(`Open ${join(out, 'index.html')}`);
