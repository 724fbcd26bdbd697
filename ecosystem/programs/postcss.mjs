import { compare } from '../compare.cjs';
import postcss from 'postcss';
import autoprefixer from 'autoprefixer';
import nested from 'postcss-nested';
const processor = postcss([nested(), autoprefixer({ overrideBrowserslist: ['safari 12'] })]);

const items = [
  'a { user-select: none }',
  'a { & b { color: red } }',
  'p { position: sticky }',
  'i { top: 0 }',
];
await compare(items, {
  parallel: (source) =>
    source
      .mapAsync(async (css) => (await processor.process(css, { from: undefined })).css)
      .collect(),
  loop: (list) =>
    Promise.all(list.map(async (css) => (await processor.process(css, { from: undefined })).css)),
});
