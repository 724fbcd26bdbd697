// Configures Polyglot's locale and phrases after a top-level await on the phrase file.
import { readFile } from 'node:fs/promises';
import Polyglot from 'node-polyglot';
import { compare } from '../compare.cjs';

const polyglot = new Polyglot();
const phrases = await readFile(new URL('./lib/phrases.pl.json', import.meta.url), 'utf8');
polyglot.locale('pl');
polyglot.extend(JSON.parse(phrases));

const items = [1, 2, 5, 12, 22];

await compare(items, {
  parallel: (source) => source.map((count) => polyglot.t('inbox.files', count)).collect(),
  loop: (list) => list.map((count) => polyglot.t('inbox.files', count)),
});
