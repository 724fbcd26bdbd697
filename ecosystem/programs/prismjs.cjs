// Configures Prism with extra languages through its loader.
const { compare } = require('../compare.cjs');
const Prism = require('prismjs');
const loadLanguages = require('prismjs/components/');

loadLanguages(['python', 'sql', 'rust']);

const items = [
  { lang: 'python', code: 'def double(x): return x * 2' },
  { lang: 'sql', code: 'SELECT id FROM users' },
  { lang: 'rust', code: 'let mut n = 0;' },
  { lang: 'javascript', code: 'const a = 1;' },
];

async function main() {
  await compare(items, {
    parallel: (source) =>
      source
        .map(({ lang, code }) => {
          const grammar = Prism.languages[lang];
          return grammar ? Prism.highlight(code, grammar, lang) : code;
        })
        .collect(),
    loop: (list) =>
      list.map(({ lang, code }) => {
        const grammar = Prism.languages[lang];
        return grammar ? Prism.highlight(code, grammar, lang) : code;
      }),
  });
}

main();
