import { compare } from '../compare.cjs';
import hljs from 'highlight.js/lib/core';
import javascript from 'highlight.js/lib/languages/javascript';
hljs.registerLanguage('javascript', javascript);

const items = ['const a = 1', 'function f() {}', '"s"', 'x => x'];
await compare(items, {
  parallel: (source) =>
    source.map((code) => hljs.highlight(code, { language: 'javascript' }).value).collect(),
  loop: (list) => list.map((code) => hljs.highlight(code, { language: 'javascript' }).value),
});
