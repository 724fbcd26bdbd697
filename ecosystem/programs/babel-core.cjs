const { compare } = require('../compare.cjs');
const babel = require('@babel/core');
const presetTs = require('@babel/preset-typescript');
function stripConsole() {
  return {
    visitor: {
      CallExpression(path) {
        if (path.get('callee').matchesPattern('console.log')) path.remove();
      },
    },
  };
}
const options = { filename: 'a.ts', presets: [presetTs], plugins: [stripConsole] };

const items = [
  'const a: number = 1; console.log(a)',
  'enum E { A }',
  'type T = 1; f()',
  'let z = a!',
];
compare(items, {
  parallel: (source) => source.map((src) => babel.transformSync(src, options).code).collect(),
  loop: (list) => list.map((src) => babel.transformSync(src, options).code),
});
