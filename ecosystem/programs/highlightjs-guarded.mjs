import { compare } from '../compare.cjs';
import hljs from 'highlight.js/lib/core';
import javascript from 'highlight.js/lib/languages/javascript';
hljs.registerLanguage('javascript', javascript);

const items = ['const a = 1', 'function f() {}', '"s"', 'let x'].map((code) => ({
  code,
  lang: 'javascript',
}));
await compare(items, {
  parallel: (source) =>
    source
      .map(({ code, lang }) =>
        hljs.getLanguage(lang) ? hljs.highlight(code, { language: lang }).value : code,
      )
      .collect(),
  loop: (list) =>
    list.map(({ code, lang }) =>
      hljs.getLanguage(lang) ? hljs.highlight(code, { language: lang }).value : code,
    ),
});
