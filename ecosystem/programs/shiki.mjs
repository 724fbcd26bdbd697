import { compare } from '../compare.cjs';
import { createHighlighter } from 'shiki';
const highlighter = await createHighlighter({ themes: ['nord'], langs: ['json'] });

const items = ['{"a":1}', '[1]', '"s"', 'null'];
await compare(items, {
  parallel: (source) =>
    source.map((code) => highlighter.codeToHtml(code, { lang: 'json', theme: 'nord' })).collect(),
  loop: (list) => list.map((code) => highlighter.codeToHtml(code, { lang: 'json', theme: 'nord' })),
});
