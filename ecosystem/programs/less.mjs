// Configures less with custom functions in its global registry.
import { compare } from '../compare.cjs';
import less from 'less';

const ROOT_PX = 16;
less.functions.functionRegistry.addMultiple({
  torem: (size) => new less.tree.Dimension(size.value / ROOT_PX, 'rem'),
  gutter: (steps) => new less.tree.Dimension(steps.value * 8, 'px'),
});

const items = [
  'h1 { font-size: torem(32px); }',
  '.card { padding: gutter(2); .title { margin: gutter(1); } }',
  '@size: 12px; small { font-size: torem(@size); }',
  'a { color: darken(#3366cc, 10%); }',
];
await compare(items, {
  parallel: (source) => source.mapAsync(async (sheet) => (await less.render(sheet)).css).collect(),
  loop: (list) => Promise.all(list.map(async (sheet) => (await less.render(sheet)).css)),
});
